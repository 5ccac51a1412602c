// The combinational half of a round-robin arbiter. It grants the lowest request among `favoured_i`,
// or else the lowest of all. Store `after_o` as the next `favoured_i`, and the winner goes last.
// A mask needs no wrap-around logic, so N need not be a power of two.
module crosspoint_round_robin_pick #(
    parameter int N = 4
) (
    input  logic [N-1:0] req_i,
    input  logic [N-1:0] favoured_i,
    output logic [N-1:0] gnt_o,       // One-hot, or zero without a request.
    output logic [N-1:0] after_o      // The ports above the winner.
);
  logic [N-1:0] candidates;

  assign candidates = |(req_i & favoured_i) ? req_i & favoured_i : req_i;
  always_comb begin
    after_o = candidates << 1;
    for (int span = 1; span < N; span = 2 * span) after_o = after_o | after_o << span;
  end
  assign gnt_o = candidates & ~after_o;
endmodule
