// A packet multiplexer, a small switch and a stage, with one fault for each property that has a monitor of its
// own. Debian's Yosys reads them.
module packet_mux (
    input  logic        clk, rst, out_ready,
    input  logic [3:0]  fault,
    input  logic [2:0]  valid, last,
    input  logic [11:0] data,
    output logic [2:0]  ready,
    output logic        out_valid,
    output logic [3:0]  out_data
);
  localparam logic [3:0] OfferMoves = 1, GapEndsPacket = 2, WrongWord = 3, IgnoresClass = 4;

  logic [2:0] owner_q, offer_q, asking, fresh, chosen, shown;
  logic is_locked;

  // Port 0 is urgent, and the others take turns.
  assign is_locked = |owner_q && (fault != GapEndsPacket || |(owner_q & valid));
  assign asking = valid[0] && fault != IgnoresClass ? 3'b001 : valid;
  crosspoint_round_robin_arbiter #(3) turns (
      .clk_i(clk), .rst_ni(!rst), .req_i(|offer_q && fault != OfferMoves ? offer_q : asking),
      .accept_i(out_ready && !is_locked && (!chosen[0] || fault == IgnoresClass)), .gnt_o(fresh));
  assign chosen = is_locked ? owner_q & valid : fresh;
  assign ready = out_ready ? chosen : '0;
  assign out_valid = |chosen;
  assign shown = fault == WrongWord && data == 12'h5a3 ? 3'b001 : chosen;
  assign out_data = data[3:0] & {4{shown[0]}} | data[7:4] & {4{shown[1]}} | data[11:8] & {4{shown[2]}};

  always_ff @(posedge clk) begin
    offer_q <= rst || out_ready ? '0 : chosen;
    if (rst) owner_q <= '0;
    else if (|ready) owner_q <= ready & ~last;
  end
endmodule

module small_switch (
    input  logic        clk, rst_n,
    input  logic [3:0]  fault,
    input  logic [1:0]  in_valid, in_last, in_dest, out_ready,
    input  logic [23:0] in_data,
    output logic [1:0]  in_ready, out_valid, out_last,
    output logic [23:0] out_data
);
  localparam logic [3:0] Blinks = 1, FlipsABit = 2, Misroutes = 3, Drops = 4;

  logic [23:0] data;
  logic [1:0] valid;
  logic is_rare, was_refused_q;

  assign is_rare = in_data[11:2] == 10'h2d1;
  crosspoint_voq_switch #(.INPUTS(2), .WIDTH(12), .DEPTH(1)) inner (
      .clk_i(clk), .rst_ni(rst_n),
      .in_valid_i(in_valid & ~{1'b0, fault == Drops && is_rare}),
      .in_ready_o(in_ready),
      .in_data_i(in_data ^ {21'd0, fault == FlipsABit && is_rare, 2'd0}),
      .in_last_i(in_last),
      .in_dest_i(in_dest ^ {1'b0, fault == Misroutes && is_rare}),
      .out_valid_o(valid), .out_ready_i(out_ready), .out_data_o(data), .out_last_o(out_last));

  always_ff @(posedge clk) was_refused_q <= rst_n && valid[0] && !out_ready[0];
  assign out_data = data;
  assign out_valid = valid & ~{1'b0, fault == Blinks && was_refused_q && !out_ready[0] && data[11:2] == 10'h2d1};
endmodule

module slow_stage (
    input  logic        clk, rst, in_valid, out_ready,
    input  logic [1:0]  fault,
    input  logic [31:0] in_data,
    output logic        in_ready, out_valid,
    output logic [31:0] out_data
);
  localparam logic [1:0] Dawdles = 1, WaitsForReady = 2;
  localparam logic [29:0] Rare = 30'h2badd123;

  logic full_q, was_refused_q;
  logic [3:0] delay_q;

  assign in_ready = !full_q;
  assign out_valid = full_q && delay_q == 0 &&
      !(fault == WaitsForReady && out_data[31:2] == Rare && !out_ready && !was_refused_q);

  always_ff @(posedge clk) begin
    was_refused_q <= !rst && out_valid && !out_ready;
    if (rst) begin
      {full_q, delay_q, out_data} <= '0;
    end else if (in_valid && in_ready) begin
      {full_q, out_data} <= {1'b1, in_data};
      delay_q <= fault == Dawdles && in_data[31:2] == Rare ? 12 : 0;
    end else if (delay_q != 0) delay_q <= delay_q - 1;
    else if (out_ready) full_q <= 1'b0;
  end
endmodule
