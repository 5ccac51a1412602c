// Dual round-robin matching (Chao): iSLIP with the sides exchanged. In each iteration every free
// input picks one free output, and every output takes one of the inputs that picked it. Bit
// i * OUTPUTS + j of req_i and gnt_o is input i and output j.
// Timing:   gnt_o follows req_i within the cycle, and every grant is taken. Reset is synchronous.
// Priority: port 0 after reset, then upwards. Only a match of the first iteration moves it.
// Assumes:  a request stays until it is granted. Otherwise one that does stay can starve.
// Promises: single-grant, grant-has-request, non-idling, starvation-free, fair.
// Model:    `--scheduler drrm`, cycle for cycle.
module crosspoint_drrm #(
    parameter int INPUTS = 4,
    parameter int OUTPUTS = INPUTS,
    parameter int ITERATIONS = 1
) (
    input  logic                      clk_i,
    input  logic                      rst_ni,
    input  logic [INPUTS*OUTPUTS-1:0] req_i,
    output logic [INPUTS*OUTPUTS-1:0] gnt_o
);
  logic [OUTPUTS*INPUTS-1:0] req_by_output, gnt_by_output;

  crosspoint_transpose #(INPUTS, OUTPUTS) requests (.rows_i(req_i), .columns_o(req_by_output));
  crosspoint_islip #(OUTPUTS, INPUTS, ITERATIONS) mirrored (
      .clk_i, .rst_ni, .req_i(req_by_output), .gnt_o(gnt_by_output));
  crosspoint_transpose #(OUTPUTS, INPUTS) grants (.rows_i(gnt_by_output), .columns_o(gnt_o));
endmodule
