// A round robin with faults that random stimulus does not reach. Debian's Yosys reads it.
module hidden_faults #(
    parameter int N = 32
) (
    input  logic         clk,
    input  logic         rst_n,
    input  logic [3:0]   fault,
    input  logic [N-1:0] req,
    input  logic         take,
    output logic [N-1:0] gnt,
    output logic [4:0]   index
);
  localparam logic [3:0] TwoGrants = 1, UnaskedGrant = 2, NoGrant = 3, WrongIndex = 4, Starves = 5;
  localparam logic [3:0] Undefined = 6, SurvivesReset = 7, LateFault = 8;
  localparam logic [N-1:0] First = N'(32'hc0ffee42), Second = N'(32'h1badb002);

  logic [N-1:0] favoured_q, after, fair;
  logic armed_q, was_reset_q, dirty_q, fires;
  logic [19:0] cycles_q;

  crosspoint_round_robin_pick #(N) pick (.req_i(req), .favoured_i(favoured_q), .gnt_o(fair), .after_o(after));

  assign fires = armed_q && req == Second;
  always_comb begin
    gnt = fair;
    if (fault == TwoGrants && fires) gnt = req;
    if (fault == UnaskedGrant && fires) gnt = 1;
    if (fault == NoGrant && fires) gnt = '0;
    if (fault == Undefined && fires) gnt = fair | req & 'x;
    if (fault == SurvivesReset && dirty_q && was_reset_q) gnt = req;
    if (fault == LateFault && &cycles_q) gnt = req;
    index = '0;
    for (int i = 0; i < N; i++) index = index | 5'(i) & {5{gnt[i]}};
    if (fault == WrongIndex && fires) index = ~index;
  end

  always_ff @(posedge clk) begin
    armed_q <= rst_n && req == First;
    cycles_q <= rst_n ? cycles_q + 1'b1 : '0;
    was_reset_q <= !rst_n;
    dirty_q <= fault == SurvivesReset && (dirty_q || fires);
    if (!rst_n) favoured_q <= '0;
    else if (take && |req && !(fault == Starves && req == First)) favoured_q <= after;
  end
endmodule
