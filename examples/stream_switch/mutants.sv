// The 4 by 4 stream_switch with a fault for each property. An input selects the fault, so that one
// build serves them all.
module mutants (
    input  logic            clk_i,
    input  logic            rst_ni,
    input  logic [3:0]      fault_i,
    input  logic [3:0]      in_valid_i,
    output logic [3:0]      in_ready_o,
    input  logic [3:0][7:0] in_data_i,
    input  logic [3:0]      in_last_i,
    input  logic [3:0][1:0] in_dest_i,
    output logic [3:0]      out_valid_o,
    input  logic [3:0]      out_ready_i,
    output logic [3:0][7:0] out_data_o,
    output logic [3:0]      out_last_o
);
  localparam int Loses = 1;          // delivered-once: ready falls a cycle late.
  localparam int Repeats = 2;        // delivered-once: a beat that stalled for 3 cycles stays.
  localparam int Corrupts = 3;       // data-intact: a bit flips in a beat that waited 5 cycles.
  localparam int Misroutes = 4;      // right-output: input 2 takes output 3 for output 1.
  localparam int Reorders = 5;       // flow-order: a beat that was set aside is passed.
  localparam int Blinks = 6;         // output-stable: valid falls in the fourth cycle of a stall.
  localparam int WaitsForReady = 7;  // deadlock-free: valid does not rise before ready.
  localparam int Interleaves = 8;    // packets-whole: the arbiters see `last` on every beat.
  localparam int Starves = 9;        // starvation-free: input 3 always gives way to input 0.
  localparam int Favours = 10;       // fair: input 1 rests for 2 cycles after each packet.
  localparam int Idles = 11;         // behaves-like: nothing is accepted in one cycle of 64.

  logic [3:0] valid, ready, last, out_valid, out_ready;
  logic [3:0][8:0] data, out_data;  // With `last` on top.
  logic [3:0][1:0] dest;
  logic [5:0] cycle_q;

  stream_switch #(.Width(9)) correct (
      .clk_i, .rst_ni, .in_valid_i(valid), .in_ready_o(ready), .in_data_i(data), .in_last_i(last),
      .in_dest_i(dest), .out_valid_o(out_valid), .out_ready_i(out_ready), .out_data_o(out_data),
      .out_last_o());

  always_ff @(posedge clk_i) cycle_q <= rst_ni ? cycle_q + 1 : 0;

  for (genvar k = 0; k < 4; k++) begin : gen_port
    logic inside_packet_q, was_ready_q, aside_full_q;
    logic [1:0] ended_q;
    logic [2:0] waited_q, stalled_q;
    logic [10:0] aside_q;
    logic single, hidden, sets_aside, sends_aside;

    assign single = in_valid_i[k] && in_last_i[k] && !inside_packet_q;
    assign hidden = fault_i == Idles && cycle_q == 63 || !inside_packet_q && (
        fault_i == Starves && k == 3 && in_valid_i[0] && in_dest_i[0] == in_dest_i[k] ||
        fault_i == Favours && k == 1 && |ended_q);
    assign sets_aside = fault_i == Reorders && single && !aside_full_q && waited_q == 2;
    assign sends_aside = aside_full_q && !in_valid_i[k] && !inside_packet_q;

    assign valid[k] = sends_aside || in_valid_i[k] && !hidden && !sets_aside;
    assign last[k] = sends_aside || in_last_i[k] || fault_i == Interleaves;
    assign {dest[k], data[k]} = sends_aside ? aside_q : {
        fault_i == Misroutes && k == 2 && in_dest_i[k] == 3 ? 2'd1 : in_dest_i[k],
        in_last_i[k], in_data_i[k] ^ {fault_i == Corrupts && waited_q == 5, 7'b0}};
    assign in_ready_o[k] = ready[k] || sets_aside || fault_i == Loses && single && was_ready_q;

    assign out_valid_o[k] = out_valid[k] && !(fault_i == Blinks && stalled_q == 3) &&
                            (fault_i != WaitsForReady || out_ready_i[k]);
    assign out_ready[k] = out_ready_i[k] && !(fault_i inside {Blinks, Repeats} && stalled_q == 3);
    assign {out_last_o[k], out_data_o[k]} = out_data[k];

    always_ff @(posedge clk_i) begin
      was_ready_q <= ready[k];
      ended_q <= {ended_q[0], ready[k] && in_last_i[k]};
      waited_q <= in_valid_i[k] && !in_ready_o[k] ? waited_q + (waited_q != 7) : 0;
      stalled_q <= out_valid[k] && !out_ready[k] ? stalled_q + (stalled_q != 7) : 0;
      if (in_valid_i[k] && in_ready_o[k]) inside_packet_q <= !in_last_i[k];
      if (sets_aside) {aside_full_q, aside_q} <= {1'b1, dest[k], data[k]};
      if (sends_aside && ready[k]) aside_full_q <= 1'b0;
      if (!rst_ni) {inside_packet_q, was_ready_q, aside_full_q, ended_q, waited_q, stalled_q} <= '0;
    end
  end
endmodule
