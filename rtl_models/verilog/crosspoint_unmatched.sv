// The requests whose input and output are both outside a matching. Bit i * OUTPUTS + j of each port
// is input i and output j.
module crosspoint_unmatched #(
    parameter int INPUTS = 4,
    parameter int OUTPUTS = 4
) (
    input  logic [INPUTS*OUTPUTS-1:0] req_i,
    input  logic [INPUTS*OUTPUTS-1:0] match_i,
    output logic [INPUTS*OUTPUTS-1:0] req_o
);
  logic [OUTPUTS-1:0] taken;

  always_comb begin
    taken = '0;
    for (int i = 0; i < INPUTS; i++) taken = taken | match_i[i*OUTPUTS+:OUTPUTS];
  end
  for (genvar i = 0; i < INPUTS; i++) begin : g_input
    assign req_o[i*OUTPUTS+:OUTPUTS] =
        |match_i[i*OUTPUTS+:OUTPUTS] ? '0 : req_i[i*OUTPUTS+:OUTPUTS] & ~taken;
  end
endmodule
