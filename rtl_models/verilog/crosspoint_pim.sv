// Parallel iterative matching (Anderson, Owicki, Saxe and Thacker). In each iteration every free
// output grants one free input that requests it, and every input accepts one of its grants, both at
// random. Bit i * OUTPUTS + j of req_i and gnt_o is input i and output j.
// Timing:   gnt_o follows req_i within the cycle. Reset is synchronous, and restarts the draws.
// Priority: none.
// Assumes:  nothing.
// Promises: single-grant, grant-has-request, non-idling; starvation-free and fair by chance.
// Model:    `--scheduler pim`, in distribution.
module crosspoint_pim #(
    parameter int INPUTS = 4,
    parameter int OUTPUTS = INPUTS,
    parameter int ITERATIONS = 1
) (
    input  logic                      clk_i,
    input  logic                      rst_ni,
    input  logic [INPUTS*OUTPUTS-1:0] req_i,
    output logic [INPUTS*OUTPUTS-1:0] gnt_o
);
  localparam int Pairs = INPUTS * OUTPUTS;
  localparam int Ports = INPUTS > OUTPUTS ? INPUTS : OUTPUTS;

  for (genvar k = 0; k < ITERATIONS; k++) begin : g_iteration
    logic [Pairs-1:0] open, open_by_output, granted_by_output, granted, accepted, matched;

    if (k == 0) begin : g_first
      assign open = req_i;
      assign matched = accepted;
    end else begin : g_later
      crosspoint_unmatched #(INPUTS, OUTPUTS) rest (
          .req_i, .match_i(g_iteration[k-1].matched), .req_o(open));
      assign matched = g_iteration[k-1].matched | accepted;
    end

    crosspoint_transpose #(INPUTS, OUTPUTS) requests (.rows_i(open), .columns_o(open_by_output));
    crosspoint_transpose #(OUTPUTS, INPUTS) grants (.rows_i(granted_by_output), .columns_o(granted));

    for (genvar p = 0; p < Ports; p++) begin : g_port
      /* verilator lint_off UNUSEDSIGNAL */  // Half serves output p and half input p, if they exist.
      logic [31:0] random;
      /* verilator lint_on UNUSEDSIGNAL */

      crosspoint_random_source #(k * Ports + p) source (.clk_i, .rst_ni, .random_o(random));
      if (p < OUTPUTS) begin : g_output
        crosspoint_random_pick #(INPUTS) grant (
            .req_i(open_by_output[p*INPUTS+:INPUTS]),
            .random_i(random[31:16]),
            .gnt_o(granted_by_output[p*INPUTS+:INPUTS]));
      end
      if (p < INPUTS) begin : g_input
        crosspoint_random_pick #(OUTPUTS) accept (
            .req_i(granted[p*OUTPUTS+:OUTPUTS]),
            .random_i(random[15:0]),
            .gnt_o(accepted[p*OUTPUTS+:OUTPUTS]));
      end
    end
  end
  assign gnt_o = g_iteration[ITERATIONS-1].matched;
endmodule
