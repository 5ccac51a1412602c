// iSLIP (McKeown) for an N x N crossbar. req_i[i][j] is input i asking for output j.
// Timing:   gnt_o answers the req_i of LATENCY cycles ago, and is combinational if that is 0.
// Priority: port 0 after reset. Only a grant accepted in the first iteration moves the pointers.
module islip #(
    parameter int N = 4,
    parameter int ITERATIONS = 1,
    parameter int LATENCY = 0
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i[N],
    output logic [N-1:0] gnt_o[N]
);
  logic [N-1:0] grant_favours[N], accept_favours[N], first_by_output[N];

  for (genvar k = 0; k < ITERATIONS; k++) begin : iteration
    logic [N-1:0] open[N], open_by_output[N], granted_by_output[N], granted[N], accepted[N];
    logic [N-1:0] matched[N];

    if (k == 0) begin : first
      assign open = req_i;
      assign matched = accepted;
    end else begin : later
      unmatched #(N) rest (.req_i, .match_i(iteration[k-1].matched), .req_o(open));
      for (genvar i = 0; i < N; i++) begin : merge
        assign matched[i] = iteration[k-1].matched[i] | accepted[i];
      end
    end

    transpose #(N) requests (.rows_i(open), .columns_o(open_by_output));
    transpose #(N) grants (.rows_i(granted_by_output), .columns_o(granted));
    for (genvar p = 0; p < N; p++) begin : port
      round_robin_pick #(N) grant (
          .req_i(open_by_output[p]), .favoured_i(grant_favours[p]), .gnt_o(granted_by_output[p]));
      round_robin_pick #(N) accept (
          .req_i(granted[p]), .favoured_i(accept_favours[p]), .gnt_o(accepted[p]));
    end
  end

  transpose #(N) accepts (.rows_i(iteration[0].accepted), .columns_o(first_by_output));
  for (genvar p = 0; p < N; p++) begin : port
    round_robin_pointer #(N) grant (
        .clk_i, .rst_ni, .winner_i(first_by_output[p]), .favoured_o(grant_favours[p]));
    round_robin_pointer #(N) accept (
        .clk_i, .rst_ni, .winner_i(iteration[0].accepted[p]), .favoured_o(accept_favours[p]));

    if (LATENCY == 0) begin : direct
      assign gnt_o[p] = iteration[ITERATIONS-1].matched[p];
    end else begin : pipelined
      logic [LATENCY-1:0][N-1:0] stages_q;
      always_ff @(posedge clk_i or negedge rst_ni) begin
        if (!rst_ni) stages_q <= '0;
        else stages_q <= (LATENCY * N)'({stages_q, iteration[ITERATIONS-1].matched[p]});
      end
      assign gnt_o[p] = stages_q[LATENCY-1];
    end
  end
endmodule
