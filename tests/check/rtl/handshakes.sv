// Correct round-robin arbiters side by side, one for each way of giving a grant.
module handshakes #(
    parameter int N = 3
) (
    input  logic         clk,
    input  logic         rst_n,
    input  logic [N-1:0] req,
    input  logic [N-1:0] ack,
    input  logic         start,
    input  logic         en,
    output logic [N-1:0] gnt, gnt_n, gnt_late, gnt_held, gnt_acked, gnt_slow, gnt_enabled,
    output logic [0:N-1] gnt_positional,
    output logic         gnt_unpacked[N],
    output logic         gnt0, gnt1, gnt2,
    output logic [0:1]   index, wrong_index,
    output logic         valid
);
  logic [N-1:0] gnt_q, next_held, next_acked, next_slow, slow_q, next_enabled;
  logic keeps, waits;

  round_robin_arbiter #(N) plain (clk, rst_n, req, 1'b1, gnt);
  assign gnt_n = ~gnt;
  assign gnt_positional = gnt;
  assign gnt_unpacked = '{gnt[0], gnt[1], gnt[2]};
  assign {gnt2, gnt1, gnt0} = gnt;
  assign valid = |gnt;
  assign index = {gnt[2], gnt[1]};
  assign wrong_index = {gnt[2], gnt[1] | gnt[2]};

  assign keeps = |(gnt_held & req);
  assign waits = |(gnt_acked & ~ack);
  round_robin_arbiter #(N) held (clk, rst_n, req, !keeps, next_held);
  round_robin_arbiter #(N) acked (clk, rst_n, req, !waits, next_acked);
  round_robin_arbiter #(N) slow (clk, rst_n, req, start, next_slow);
  round_robin_arbiter #(N) enabled (clk, rst_n, req, en, next_enabled);

  always_ff @(posedge clk) begin
    {gnt_late, gnt_q} <= #1 {gnt_q, gnt};
    {gnt_slow, slow_q} <= {slow_q, start ? next_slow : '1};  // Nonsense between two answers.
    if (!keeps) gnt_held <= next_held;
    if (!waits) gnt_acked <= next_acked;
    if (en) gnt_enabled <= next_enabled;
    if (!rst_n) {gnt_held, gnt_acked} <= '0;
    if (!rst_n) $display("in reset");
  end
endmodule
