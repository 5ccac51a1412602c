// Wires alone: bit r * COLUMNS + c of `rows_i` is bit c * ROWS + r of `columns_o`.
module crosspoint_transpose #(
    parameter int ROWS = 4,
    parameter int COLUMNS = 4
) (
    input  logic [ROWS*COLUMNS-1:0] rows_i,
    output logic [COLUMNS*ROWS-1:0] columns_o
);
  for (genvar c = 0; c < COLUMNS; c++) begin : g_column
    logic [ROWS-1:0] column;
    for (genvar r = 0; r < ROWS; r++) begin : g_row
      assign column[r] = rows_i[r*COLUMNS+c];
    end
    assign columns_o[c*ROWS+:ROWS] = column;
  end
endmodule
