// A round-robin arbiter with a common mistake, for docs/tutorials/check-your-rtl.md. The pointer
// steps by one after each grant, where it should move past the winner. At full load nothing shows.
module skewed_arbiter #(
    parameter int N = 4
) (
    input  logic         clk,
    input  logic         rst_n,
    input  logic [N-1:0] req,
    output logic [N-1:0] gnt
);
  int pointer, winner;

  always_comb begin
    winner = 0;
    for (int k = N - 1; k >= 0; k--) begin
      if (req[(pointer+k)%N]) winner = (pointer + k) % N;
    end
  end
  assign gnt = N'(|req) << winner;

  always_ff @(posedge clk) begin
    if (!rst_n) pointer <= 0;
    else if (|req) pointer <= (pointer + 1) % N;
  end
endmodule
