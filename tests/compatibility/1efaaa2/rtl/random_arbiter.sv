// Grants one of the requests, each equally likely to within N / 65536. It draws a rank among those
// who request: scanning from a random port would favour a requester that follows a gap.
module random_arbiter #(
    parameter int N = 4,
    parameter int STREAM = 0  // Arbiters that must be independent get different numbers.
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i,
    output logic [N-1:0] gnt_o
);
  localparam int RankBits = $clog2(N + 1);
  localparam logic [31:0] Spread = 32'h9e3779b9 * (STREAM + 1);
  localparam logic [31:0] Seed = ((Spread ^ Spread >> 15) * 32'h85ebca6b) | 32'd1;

  logic [31:0] random_q, random_d;
  logic [RankBits-1:0] rank;
  logic [N-1:0] rest;

  always_comb begin  // Marsaglia's xorshift generator.
    random_d = random_q ^ random_q << 13;
    random_d ^= random_d >> 17;
    random_d ^= random_d << 5;
  end
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) random_q <= Seed;
    else random_q <= random_d;
  end

  assign rank = RankBits'((32'(random_q[31:16]) * $countones(req_i)) >> 16);
  always_comb begin
    rest = req_i;
    for (int k = 0; k < N - 1; k++) begin
      if (RankBits'(k) < rank) rest &= rest - 1'b1;  // Drops the lowest.
    end
  end
  assign gnt_o = rest & -rest;
endmodule
