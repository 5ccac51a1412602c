// Parallel iterative matching (Anderson, Owicki, Saxe, Thacker) for an N x N crossbar.
// req_i[i][j] is input i asking for output j, and gnt_o follows it within the cycle.
module pim #(
    parameter int N = 4,
    parameter int ITERATIONS = 1
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i[N],
    output logic [N-1:0] gnt_o[N]
);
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
      random_arbiter #(N, 2 * (k * N + p)) grant (
          .clk_i, .rst_ni, .req_i(open_by_output[p]), .gnt_o(granted_by_output[p]));
      random_arbiter #(N, 2 * (k * N + p) + 1) accept (
          .clk_i, .rst_ni, .req_i(granted[p]), .gnt_o(accepted[p]));
    end
  end

  assign gnt_o = iteration[ITERATIONS-1].matched;
endmodule
