// The library's parallel iterative matching for an N x N crossbar. req_i[i][j] is input i asking
// for output j, and gnt_o follows it within the cycle.
// Crosspoint finds the library by itself; give any other tool `-y rtl_models/verilog`.
module pim #(
    parameter int N = 4,
    parameter int ITERATIONS = 1
) (
    input  logic           clk_i,
    input  logic           rst_ni,
`ifdef YOSYS  // Its built-in reader takes no array as a port. Row 0 is leftmost.
    input  logic [N*N-1:0] req_i,
    output logic [N*N-1:0] gnt_o
`else
    input  logic [N-1:0]   req_i[N],
    output logic [N-1:0]   gnt_o[N]
`endif
);
  logic [N*N-1:0] req, gnt;

  for (genvar i = 0; i < N; i++) begin : row
`ifdef YOSYS
    assign req[i*N+:N] = req_i[(N-1-i)*N+:N];
    assign gnt_o[(N-1-i)*N+:N] = gnt[i*N+:N];
`else
    assign req[i*N+:N] = req_i[i];
    assign gnt_o[i] = gnt[i*N+:N];
`endif
  end

  crosspoint_pim #(N, N, ITERATIONS) scheduler (.clk_i, .rst_ni, .req_i(req), .gnt_o(gnt));
endmodule
