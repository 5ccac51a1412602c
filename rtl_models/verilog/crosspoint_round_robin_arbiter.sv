// Shares one resource among N requesters, in rotation.
// Timing:   gnt_o follows req_i within the cycle. Reset is synchronous.
// Priority: port 0 after reset, then upwards. A winner that is accepted goes last.
// Assumes:  nothing. Until it is accepted, a grant may move to a request that has just come.
// Promises: single-grant, grant-has-request, work-conserving, fair; a request loses N - 1 times at
//           most.
// Model:    `--arbiter round-robin`, cycle for cycle.
module crosspoint_round_robin_arbiter #(
    parameter int N = 4
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i,
    input  logic         accept_i,  // The grant is taken in this cycle.
    output logic [N-1:0] gnt_o
);
  logic [N-1:0] favoured_q, after;

  crosspoint_round_robin_pick #(N) pick (.req_i, .favoured_i(favoured_q), .gnt_o, .after_o(after));

  always_ff @(posedge clk_i) begin
    if (!rst_ni) favoured_q <= '0;
    else if (accept_i && |req_i) favoured_q <= after;
  end
endmodule
