// One iSLIP, with its matrices laid out in every way. The `late` ones come from a pipelined copy.
module layouts #(
    parameter int N = 9
) (
    input  logic                  clk,
    input  logic                  rst_n,
    input  logic [N*N-1:0]        req_flat,
    input  logic                  req_by_output[N][N],
    output logic [N*N-1:0]        gnt_flat, gnt_backwards, gnt_late,
    output logic [0:N-1][0:N-1]   gnt_ascending,
    output logic [N-1:0]          gnt_by_output[N-1:0],
    output logic [N-1:0][N-1:0]   gnt_mirrored_rows,
    output logic [N-1:0][3:0]     output_of,
    output logic [3:0]            input_of[N],
    output logic [N-1:0]          input_matched, output_matched
);
  logic [N-1:0] req[N], gnt[N], late[N];

  islip #(N, 2) prompt (clk, rst_n, req, gnt);
  islip #(N, 1, 2) pipelined (clk, rst_n, req, late);

  always_comb begin
    for (int k = 0; k < N * N; k++) req[k/N][k%N] = req_flat[k] | req_by_output[k%N][k/N];
  end

  always_comb begin
    {output_of, input_matched, output_matched} = '0;
    input_of = '{default: '1};
    for (int k = 0; k < N * N; k++) begin
      automatic int i = k / N, j = k % N;
      gnt_flat[k] = gnt[i][j];
      gnt_backwards[N*N-1-k] = gnt[i][j];
      gnt_late[k] = late[i][j];
      gnt_ascending[i][j] = gnt[i][j];
      gnt_by_output[j][i] = gnt[i][j];
      gnt_mirrored_rows[i][N-1-j] = gnt[i][j];
      if (gnt[i][j]) {output_of[i], input_of[j], input_matched[i], output_matched[j]} = {4'(j), 4'(i), 2'b11};
    end
  end
endmodule
