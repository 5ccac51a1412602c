// Grants one of N requests at random. It draws a rank among those who request, since a scan from a
// random port would favour a requester that follows a gap.
// Timing:   gnt_o follows req_i within the cycle. Reset is synchronous, and restarts the draws.
// Priority: none. For N up to 256, each requester's chance is within 0.4% of an equal share.
// Assumes:  nothing.
// Promises: single-grant, grant-has-request, work-conserving; starvation-free and fair by chance.
// Model:    `--arbiter random`, in distribution.
module crosspoint_random_arbiter #(
    parameter int N = 4,
    parameter int STREAM = 0  // Arbiters that must be independent get different numbers.
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i,
    output logic [N-1:0] gnt_o
);
  logic [31:0] random;

  crosspoint_random_source #(STREAM) source (.clk_i, .rst_ni, .random_o(random));
  crosspoint_random_pick #(N) pick (.req_i, .random_i(random[31:16] ^ random[15:0]), .gnt_o);
endmodule
