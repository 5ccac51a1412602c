// Shares one resource among N requesters, in proportion to their weights.
// Timing:   gnt_o follows req_i within the cycle. Reset is synchronous.
// Priority: port 0 after reset, then upwards. A winner stays first until it has had as many accepted
//           grants in a row as its weight, and then goes last. If another port wins meanwhile, it
//           forfeits the rest.
// Assumes:  nothing. Weights may change in any cycle, and a weight of 0 counts as 1.
// Promises: single-grant, grant-has-request, work-conserving, fair by weight; a request loses at
//           most as often as the other ports' weights add up to.
// Model:    `--arbiter weighted-round-robin`, cycle for cycle.
module crosspoint_weighted_arbiter #(
    parameter int N = 4,
    parameter int WEIGHT_BITS = 4
) (
    input  logic                     clk_i,
    input  logic                     rst_ni,
    input  logic [N-1:0]             req_i,
    input  logic [N*WEIGHT_BITS-1:0] weight_i,  // Port 0 is lowest.
    input  logic                     accept_i,  // The grant is taken in this cycle.
    output logic [N-1:0]             gnt_o
);
  logic [N-1:0] favoured_q, after, first;
  logic [WEIGHT_BITS-1:0] used_q, used, weight;

  crosspoint_round_robin_pick #(N) pick (.req_i, .favoured_i(favoured_q), .gnt_o, .after_o(after));

  always_comb begin
    weight = '0;
    for (int i = 0; i < N; i++) begin
      weight = weight | weight_i[i*WEIGHT_BITS+:WEIGHT_BITS] & {WEIGHT_BITS{gnt_o[i]}};
    end
  end
  assign first = favoured_q & ~(favoured_q << 1);
  assign used = |(gnt_o & first) ? used_q + 1'b1 : WEIGHT_BITS'(1);

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      favoured_q <= '0;
      used_q <= '0;
    end else if (accept_i && |req_i) begin
      favoured_q <= used < weight ? after | gnt_o : after;
      used_q <= used < weight ? used : '0;
    end
  end
endmodule
