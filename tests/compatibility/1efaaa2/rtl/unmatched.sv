// What is left for the next iteration: the requests whose input and output are both still free.
module unmatched #(
    parameter int N = 4
) (
    input  logic [N-1:0] req_i  [N],  // By input.
    input  logic [N-1:0] match_i[N],
    output logic [N-1:0] req_o  [N]
);
  logic [N-1:0] taken;

  always_comb begin
    taken = '0;
    for (int i = 0; i < N; i++) taken |= match_i[i];
  end
  for (genvar i = 0; i < N; i++) begin : row
    assign req_o[i] = |match_i[i] ? '0 : req_i[i] & ~taken;
  end
endmodule
