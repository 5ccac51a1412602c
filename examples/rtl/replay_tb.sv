// Replays the files of `crosspoint run --readmemh` on islip.sv, in any simulator. Run it in the
// folder that holds them, with N, ITERATIONS and LATENCY as in that run, and with
// rtl_models/verilog as a library folder.
module replay_tb #(
    parameter int N = 4,
    parameter int ITERATIONS = 1,
    parameter int LATENCY = 0,
    parameter int CYCLES = 10000
);
  logic [N*N-1:0] requests[CYCLES], grants[CYCLES];
  logic [N-1:0] req[N], gnt[N];
  logic clk = 0, rst_n = 0;
  int cycle = 0;

  islip #(N, ITERATIONS, LATENCY) dut (.clk_i(clk), .rst_ni(rst_n), .req_i(req), .gnt_o(gnt));

  initial begin
    $readmemh("requests.hex", requests);
    $readmemh("grants.hex", grants);
    forever #5 clk = !clk;
  end

  for (genvar i = 0; i < N; i++) begin : row
    assign req[i] = requests[cycle][i*N+:N];
    always @(posedge clk) begin
      if (rst_n && gnt[i] !== grants[cycle][i*N+:N]) $fatal(1, "cycle %0d, input %0d", cycle, i);
    end
  end

  always @(posedge clk) begin
    rst_n <= 1;
    if (rst_n && cycle < CYCLES - 1) cycle <= cycle + 1;
    if (rst_n && cycle == CYCLES - 1) begin
      $display("%0d cycles match", CYCLES);
      $finish;
    end
  end
endmodule
