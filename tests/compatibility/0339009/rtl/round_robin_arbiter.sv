// Shares one resource among N requesters.
// Timing:   gnt_o follows req_i within the cycle.
// Priority: port 0 after reset; a winner that is accepted goes last.
module round_robin_arbiter #(
    parameter int N = 4
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic [N-1:0] req_i,
    input  logic         accept_i,  // The grant is taken in this cycle.
    output logic [N-1:0] gnt_o
);
  logic [N-1:0] favoured;

  round_robin_pick #(N) pick (.req_i, .favoured_i(favoured), .gnt_o);
  round_robin_pointer #(N) pointer (
      .clk_i, .rst_ni, .winner_i(accept_i ? gnt_o : '0), .favoured_o(favoured));
endmodule
