// The library's random arbiter, which grants each of the requests with the same chance.
// Crosspoint finds the library by itself; give any other tool `-y rtl_models/verilog`.
module random_arbiter #(
    parameter int N = 4,
    parameter int STREAM = 0  // Arbiters that must be independent get different numbers.
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i,
    output logic [N-1:0] gnt_o
);
  crosspoint_random_arbiter #(N, STREAM) arbiter (.clk_i, .rst_ni, .req_i, .gnt_o);
endmodule
