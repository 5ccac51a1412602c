// The library's iSLIP for an N x N crossbar, with registers after it. req_i[i][j] is input i asking
// for output j. gnt_o answers the req_i of LATENCY cycles ago, and is combinational if that is 0.
// Crosspoint finds the library by itself; give any other tool `-y rtl_models/verilog`.
module islip #(
    parameter int N = 4,
    parameter int ITERATIONS = 1,
    parameter int LATENCY = 0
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
  logic [N*N-1:0] req, gnt, matched;

  for (genvar i = 0; i < N; i++) begin : row
`ifdef YOSYS
    assign req[i*N+:N] = req_i[(N-1-i)*N+:N];
    assign gnt_o[(N-1-i)*N+:N] = gnt[i*N+:N];
`else
    assign req[i*N+:N] = req_i[i];
    assign gnt_o[i] = gnt[i*N+:N];
`endif
  end

  crosspoint_islip #(N, N, ITERATIONS) scheduler (.clk_i, .rst_ni, .req_i(req), .gnt_o(matched));

  if (LATENCY == 0) begin : direct
    assign gnt = matched;
  end else begin : pipelined
    logic [LATENCY*N*N-1:0] stages_q;
    always_ff @(posedge clk_i) stages_q <= rst_ni ? (LATENCY * N * N)'({stages_q, matched}) : '0;
    assign gnt = stages_q[(LATENCY-1)*N*N+:N*N];
  end
endmodule
