// iSLIP (McKeown). In each iteration every free output grants one free input that requests it, and
// every input accepts one of its grants, both in rotation. Bit i * OUTPUTS + j of req_i and gnt_o is
// input i and output j.
// Timing:   gnt_o follows req_i within the cycle, and every grant is taken. Reset is synchronous.
// Priority: port 0 after reset, then upwards. Only a match of the first iteration moves it.
// Assumes:  a request stays until it is granted. Otherwise one that does stay can starve.
// Promises: single-grant, grant-has-request, non-idling, starvation-free, fair.
// Model:    `--scheduler islip`, cycle for cycle.
module crosspoint_islip #(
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

  logic [Pairs-1:0] grant_favours_q, accept_favours_q, first_by_output;

  for (genvar k = 0; k < ITERATIONS; k++) begin : g_iteration
    logic [Pairs-1:0] open, open_by_output, granted_by_output, granted, accepted, matched;
    /* verilator lint_off UNUSEDSIGNAL */  // Those of the first iteration alone are stored.
    logic [Pairs-1:0] after_grant, after_accept;
    /* verilator lint_on UNUSEDSIGNAL */

    if (k == 0) begin : g_first
      assign open = req_i;
      assign matched = accepted;
    end else begin : g_later
      crosspoint_unmatched #(INPUTS, OUTPUTS) rest (
          .req_i, .match_i(g_iteration[k-1].matched), .req_o(open));
      assign matched = g_iteration[k-1].matched | accepted;
    end

    crosspoint_transpose #(INPUTS, OUTPUTS) requests (.rows_i(open), .columns_o(open_by_output));
    for (genvar j = 0; j < OUTPUTS; j++) begin : g_output
      crosspoint_round_robin_pick #(INPUTS) grant (
          .req_i(open_by_output[j*INPUTS+:INPUTS]),
          .favoured_i(grant_favours_q[j*INPUTS+:INPUTS]),
          .gnt_o(granted_by_output[j*INPUTS+:INPUTS]),
          .after_o(after_grant[j*INPUTS+:INPUTS]));
    end

    crosspoint_transpose #(OUTPUTS, INPUTS) grants (.rows_i(granted_by_output), .columns_o(granted));
    for (genvar i = 0; i < INPUTS; i++) begin : g_input
      crosspoint_round_robin_pick #(OUTPUTS) accept (
          .req_i(granted[i*OUTPUTS+:OUTPUTS]),
          .favoured_i(accept_favours_q[i*OUTPUTS+:OUTPUTS]),
          .gnt_o(accepted[i*OUTPUTS+:OUTPUTS]),
          .after_o(after_accept[i*OUTPUTS+:OUTPUTS]));
    end
  end
  assign gnt_o = g_iteration[ITERATIONS-1].matched;

  crosspoint_transpose #(INPUTS, OUTPUTS) accepts (
      .rows_i(g_iteration[0].accepted), .columns_o(first_by_output));
  for (genvar j = 0; j < OUTPUTS; j++) begin : g_grant_priority
    always_ff @(posedge clk_i) begin
      if (!rst_ni) grant_favours_q[j*INPUTS+:INPUTS] <= '0;
      else if (|first_by_output[j*INPUTS+:INPUTS])
        grant_favours_q[j*INPUTS+:INPUTS] <= g_iteration[0].after_grant[j*INPUTS+:INPUTS];
    end
  end
  for (genvar i = 0; i < INPUTS; i++) begin : g_accept_priority
    always_ff @(posedge clk_i) begin
      if (!rst_ni) accept_favours_q[i*OUTPUTS+:OUTPUTS] <= '0;
      else if (|g_iteration[0].granted[i*OUTPUTS+:OUTPUTS])
        accept_favours_q[i*OUTPUTS+:OUTPUTS] <= g_iteration[0].after_accept[i*OUTPUTS+:OUTPUTS];
    end
  end
endmodule
