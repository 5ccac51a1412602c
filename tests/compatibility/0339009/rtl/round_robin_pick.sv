// The combinational half of a round-robin arbiter: the lowest request among `favoured_i`, or else
// the lowest of all.
module round_robin_pick #(
    parameter int N = 4
) (
    input  logic [N-1:0] req_i,
    input  logic [N-1:0] favoured_i,
    output logic [N-1:0] gnt_o
);
  logic [N-1:0] candidates;

  assign candidates = |(req_i & favoured_i) ? req_i & favoured_i : req_i;
  assign gnt_o = candidates & -candidates;
endmodule
