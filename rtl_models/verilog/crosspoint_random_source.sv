// 32 pseudo-random bits in each cycle, from Marsaglia's xorshift generator. Reset is synchronous.
module crosspoint_random_source #(
    parameter int STREAM = 0  // Sources that must be independent get different numbers.
) (
    input  logic        clk_i,
    input  logic        rst_ni,
    output logic [31:0] random_o
);
  // Neighbouring streams start far apart, and none at zero, where the generator would stay.
  localparam logic [31:0] Spread = 32'h9e3779b9 * (STREAM + 1);
  localparam logic [31:0] Seed = (Spread ^ Spread >> 15) * 32'h85ebca6b | 32'd1;

  logic [31:0] once, twice;

  assign once = random_o ^ random_o << 13;
  assign twice = once ^ once >> 17;
  always_ff @(posedge clk_i) random_o <= rst_ni ? twice ^ twice << 5 : Seed;
endmodule
