module transpose #(
    parameter int N = 4
) (
    input  logic [N-1:0] rows_i[N],
    output logic [N-1:0] columns_o[N]
);
  for (genvar j = 0; j < N; j++) begin : column
    logic [N-1:0] bits;
    for (genvar i = 0; i < N; i++) begin : row
      assign bits[i] = rows_i[i][j];
    end
    assign columns_o[j] = bits;
  end
endmodule
