// One port of a four-port system. It sends numbered words to each output in turn, takes words in
// two cycles of three, and counts those that are the next in number from their source.
module endpoint (
    input  logic        clk_i,
    input  logic        reset_i,
    input  logic [31:0] number_i,

    output logic        tx_valid_o,
    input  logic        tx_ready_i,
    output logic [31:0] tx_data_o,
    output logic        tx_last_o,
    output logic [31:0] tx_destination_o,

    input  logic        rx_valid_i,
    output logic        rx_ready_o,
    input  logic [31:0] rx_data_i,
    input  logic [31:0] rx_source_i,

    output logic [31:0] right_o,
    output logic [31:0] wrong_o
);
  localparam int Words = 4000;

  logic [31:0] sent_q;
  logic [ 1:0] phase_q;
  logic [29:0] due_q[4];

  assign tx_valid_o = !reset_i && sent_q < Words;
  assign tx_data_o = {sent_q[31:2], number_i[1:0]};
  assign tx_last_o = 1'b1;
  assign tx_destination_o = (sent_q + number_i) % 4;
  assign rx_ready_o = phase_q != 0;

  always_ff @(posedge clk_i) begin
    if (reset_i) begin
      {sent_q, phase_q, right_o, wrong_o} <= '0;
      due_q <= '{default: '0};
    end else begin
      phase_q <= phase_q == 2 ? 0 : phase_q + 1;
      if (tx_valid_o && tx_ready_i) sent_q <= sent_q + 1;
      if (rx_valid_i && rx_ready_o) begin
        due_q[rx_source_i] <= due_q[rx_source_i] + 1;
        if (rx_source_i < 4 && rx_data_i == {due_q[rx_source_i], rx_source_i[1:0]})
          right_o <= right_o + 1;
        else wrong_o <= wrong_o + 1;
      end
    end
  end
endmodule
