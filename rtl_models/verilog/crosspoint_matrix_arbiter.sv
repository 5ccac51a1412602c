// Shares one resource among N requesters: the least recently served wins. It keeps one bit for each
// pair of ports, so it is quick but grows with the square of N.
// Timing:   gnt_o follows req_i within the cycle. Reset is synchronous.
// Priority: port 0 after reset, then upwards. A winner that is accepted goes behind all others.
// Assumes:  nothing. Until it is accepted, a grant may move to a request that has just come.
// Promises: single-grant, grant-has-request, work-conserving, fair; a request loses N - 1 times at
//           most.
// Model:    `--arbiter matrix`, cycle for cycle.
module crosspoint_matrix_arbiter #(
    parameter int N = 4
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i,
    input  logic         accept_i,  // The grant is taken in this cycle.
    output logic [N-1:0] gnt_o
);
  // Bit i * N + j of each: port j is ahead of port i. Only the half with j < i is stored.
  logic [N*N-1:0] stored, mirrored;

  crosspoint_transpose #(N, N) mirror (.rows_i(stored), .columns_o(mirrored));

  for (genvar i = 0; i < N; i++) begin : g_port
    localparam logic [N-1:0] Lower = ~({N{1'b1}} << i);
    localparam logic [N-1:0] Higher = {N{1'b1}} << (i + 1);
    logic [N-1:0] ahead_q;

    assign stored[i*N+:N] = ahead_q & Lower;
    assign gnt_o[i] = req_i[i] && !(|(req_i & (stored[i*N+:N] | ~mirrored[i*N+:N] & Higher)));

    always_ff @(posedge clk_i) begin
      if (!rst_ni) ahead_q <= '1;
      else if (accept_i) ahead_q <= gnt_o[i] ? '1 : ahead_q & ~gnt_o;
    end
  end
endmodule
