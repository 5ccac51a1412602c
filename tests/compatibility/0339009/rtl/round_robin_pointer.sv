// The state of a round-robin arbiter, as a mask of the ports above the last winner. A mask needs no
// wrap-around logic, so N need not be a power of two.
module round_robin_pointer #(
    parameter int N = 4
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] winner_i,   // One-hot, or zero to keep the priority.
    output logic [N-1:0] favoured_o
);
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) favoured_o <= '0;
    else if (|winner_i) favoured_o <= -(winner_i << 1);
  end
endmodule
