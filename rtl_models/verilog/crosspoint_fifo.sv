// A queue of DEPTH words, in flip-flops.
// Timing:   a word that is pushed is at the head in the next cycle at the earliest. All outputs come
//           from registers. Reset is synchronous, and empties the queue.
// Assumes:  no push while it is full, and no pop while it is empty.
module crosspoint_fifo #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 4
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic             push_i,
    input  logic [WIDTH-1:0] data_i,
    input  logic             pop_i,
    output logic [WIDTH-1:0] head_o,
    output logic             empty_o,
    output logic             full_o
);
  localparam int IndexBits = DEPTH > 1 ? $clog2(DEPTH) : 1;

  logic [WIDTH-1:0] words_q[DEPTH];
  logic [IndexBits-1:0] read_q, write_q;
  logic rising_q;  // The last change was a push, so equal indices mean full.

  function automatic logic [IndexBits-1:0] following(logic [IndexBits-1:0] index);
    following = index == IndexBits'(DEPTH - 1) ? '0 : index + 1'b1;
  endfunction

  assign head_o = words_q[read_q];
  assign empty_o = read_q == write_q && !rising_q;
  assign full_o = read_q == write_q && rising_q;

  always_ff @(posedge clk_i) begin
    if (push_i) words_q[write_q] <= data_i;
    if (!rst_ni) begin
      read_q <= '0;
      write_q <= '0;
      rising_q <= 1'b0;
    end else begin
      if (push_i) write_q <= following(write_q);
      if (pop_i) read_q <= following(read_q);
      if (push_i != pop_i) rising_q <= push_i;
    end
  end
endmodule
