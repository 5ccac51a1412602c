// Small switches that lack some of the usual signals, side by side so that one build serves them
// all. Each has a fault if `bug` is high.
module partial_switches (
    input  logic            clk, rst, bug, out_rdy,
    input  logic [2:0]      vld, dest, eop,
    input  logic [2:0][7:0] din,
    output logic [2:0]      xbar_rdy, buffered_rdy, packet_sel, payload_rdy,
    output logic            buffered_vld,
    output logic [7:0]      payload_out,
    input  logic [129:0]    wide_in,
    output logic [129:0]    wide_out,
    output logic            wide_rdy, wide_vld
);
  function automatic logic [2:0] pick(input logic [2:0] asking, above);
    logic [2:0] among;
    among = |(asking & above) ? asking & above : asking;
    return among & -among;
  endfunction

  // 3 by 2, with nothing but valid, destination and ready. The fault: both outputs share a pointer.
  logic [2:0] above0, above1, to0, to1;
  assign to0 = pick(vld & ~dest, above0);
  assign to1 = pick(vld & dest, above1);
  assign xbar_rdy = to0 | to1;
  always_ff @(posedge clk) begin
    if (|to0) above0 <= -(to0 << 1);
    if (|to1) above1 <= -(to1 << 1);
    if (|to1 && bug) above0 <= -(to1 << 1);
    if (rst) {above0, above1} <= '0;
  end

  // No data, and a register that empties before it refills. The fault: it refills regardless.
  logic [2:0] buffered_above;
  assign buffered_rdy = buffered_vld && !bug ? '0 : pick(vld, buffered_above);
  always_ff @(posedge clk) begin
    if (|buffered_rdy) {buffered_vld, buffered_above} <= {1'b1, -(buffered_rdy << 1)};
    else if (out_rdy) buffered_vld <= 0;
    if (rst) {buffered_vld, buffered_above} <= '0;
  end

  // A select that does not wait for the sink. The fault: a gap in a packet ends the lock.
  logic [2:0] owner, packet_above;
  assign packet_sel = |owner && (!bug || |(vld & owner)) ? vld & owner : pick(vld, packet_above);
  always_ff @(posedge clk) begin
    if (|packet_sel) begin
      owner <= out_rdy && |(packet_sel & eop) ? '0 : packet_sel;
      packet_above <= -(packet_sel << 1);
    end
    if (rst) {owner, packet_above} <= '0;
  end

  // Data, but no valid at the output. The fault: the data is that of the lowest valid input.
  logic [2:0] payload_above, winner, shown;
  assign winner = pick(vld, payload_above);
  assign shown = bug ? vld & -vld : winner;
  assign payload_rdy = out_rdy ? winner : '0;
  assign payload_out = shown[0] ? din[0] : shown[1] ? din[1] : din[2];
  always_ff @(posedge clk) payload_above <= rst ? '0 : |payload_rdy ? -(winner << 1) : payload_above;

  // One wide port, which accepts a beat in the cycle after it has left. The fault: a stuck bit.
  assign wide_vld = vld[0] && !wide_rdy;
  assign wide_out = wide_in | 130'(bug) << 129;
  always_ff @(posedge clk) wide_rdy <= !rst && wide_vld && out_rdy;
endmodule
