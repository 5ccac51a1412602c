// A valid/ready multiplexer of packets, in the styles and with the faults that public designs have.
// Inputs select both, so that one build serves them all.
module mutant_stream (
    input  logic             clk, rst,
    input  logic [3:0]       style, fault,
    input  logic [3:0]       valid, last,
    input  logic [3:0][69:0] data,
    input  logic [3:0][2:0]  weight,
    output logic [3:0]       ready,
    input  logic             out_ready,
    output logic             out_valid,
    output logic [69:0]      out_data
);
  typedef enum logic [3:0] {
    Gated, Parked, OutputBuffer, InputBuffers, TwoGrants, Classes, Weighted, Turnaround
  } style_e;
  typedef enum logic [3:0] {
    None, NoLock, LosesLockInGap, WrongWord, ForgetsWhenIdle, SharesPointer, SwapsClasses,
    MissesLoweredWeight, ThirdGrant, Deadlocks, OverwritesBuffer
  } fault_e;

  function automatic logic [1:0] after(logic [1:0] previous, logic [3:0] asking);
    after = previous;
    for (int k = 4; k >= 1; k--) if (asking[2'(previous+k)]) after = 2'(previous + k);
  endfunction

  logic [1:0] previous, low_previous, owner, winner, second, third;
  logic locked, full, resting, stays, offers, takes, moves;
  logic [3:0] stored, stored_last, asking, ends, urgent;
  logic [3:0][69:0] stored_data;
  logic [69:0] word, buffer;
  logic [15:0] used;

  always_comb begin
    asking = style == InputBuffers ? stored : valid;
    ends = style == InputBuffers ? stored_last : last;
    urgent = asking & (fault == SwapsClasses ? 4'b0101 : 4'b0011);
    stays = style == Weighted && asking[previous] &&
        (fault == MissesLoweredWeight ? used != weight[previous] : used < weight[previous]);
    winner = stays ? previous : after(previous, asking);
    if (style == Classes) begin
      winner = |urgent ? after(previous, urgent)
                       : after(fault == SharesPointer ? previous : low_previous, asking);
    end
    if (locked && (asking[owner] || fault != LosesLockInGap)) winner = owner;
    second = after(winner, asking);
    third = after(second, asking);

    offers = asking[winner] && !resting && !(fault == Deadlocks && used == 9);
    takes = style == OutputBuffer ? !full || out_ready || (fault == OverwritesBuffer && used == 5)
                                  : out_ready;
    moves = offers && takes;
    word = style == InputBuffers ? stored_data[winner]
                                 : data[fault == WrongWord ? after(3, asking) : winner];
    ready = 4'(moves) << winner;
    if (style == Parked && asking == 0) ready = {4{out_ready}};
    if (style == InputBuffers) ready |= ~stored;
    if (style == TwoGrants && moves) {ready[second], ready[fault == ThirdGrant ? third : second]} = '1;
    out_valid = style == OutputBuffer ? full : offers;
    out_data = style == OutputBuffer ? buffer : word;
  end

  always_ff @(posedge clk) begin
    for (int i = 0; i < 4; i++) begin
      if (ready[i]) {stored[i], stored_last[i], stored_data[i]} <= {valid[i], last[i], data[i]};
    end
    if (takes) {full, buffer} <= {offers, word};
    resting <= style == Turnaround && moves;
    if (offers) {owner, locked} <= {winner, moves ? !ends[winner] : locked || fault != NoLock};
    if (moves) begin
      used <= winner == previous || style != Weighted ? used + 1 : 1;
      if (style == Classes && winner >= 2 && fault != SharesPointer) low_previous <= winner;
      else previous <= style == TwoGrants ? second : winner;
    end
    if (fault == ForgetsWhenIdle && asking == 0) previous <= 3;
    if (rst) {previous, low_previous, owner, locked, full, resting, stored, used} <= '0;
  end
endmodule
