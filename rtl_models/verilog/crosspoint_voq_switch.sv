// A crossbar with a virtual output queue for each input and output, and a valid/ready stream at each
// port. In each flat vector, port 0 is lowest.
// Timing:   a beat that meets no other is offered two cycles after it was taken: one in its queue and
//           one in the output's register. in_ready_o is low while the queue that in_dest_i names is
//           full, and depends on no other input. The outputs come from registers. Reset is
//           synchronous, and empties the switch.
// Packets:  a match lasts until the beat with in_last_i has crossed. Tie in_last_i high for cells.
// Assumes:  each destination is below OUTPUTS, and is the same for all beats of a packet.
// Promises: delivered-once, data-intact, right-output, flow-order, output-stable, deadlock-free,
//           packets-whole.
// Model:    `--fabric voq` with that scheduler, cycle for cycle (PIM in distribution), for cells,
//           while the sinks are ready and no queue is full.
module crosspoint_voq_switch #(
    parameter int INPUTS = 4,
    parameter int OUTPUTS = INPUTS,
    parameter int WIDTH = 32,                       // Of a beat's data.
    parameter int DEPTH = 4,                        // Beats in each queue; 2 or more for full rate.
    parameter logic [8*9-1:0] SCHEDULER = "islip",  // Or "drrm", "pim" or "wavefront".
    parameter int ITERATIONS = 1,
    parameter int DEST_BITS = OUTPUTS > 1 ? $clog2(OUTPUTS) : 1
) (
    input  logic                        clk_i,
    input  logic                        rst_ni,
    input  logic [INPUTS-1:0]           in_valid_i,
    output logic [INPUTS-1:0]           in_ready_o,
    input  logic [INPUTS*WIDTH-1:0]     in_data_i,
    input  logic [INPUTS-1:0]           in_last_i,
    input  logic [INPUTS*DEST_BITS-1:0] in_dest_i,
    output logic [OUTPUTS-1:0]          out_valid_o,
    input  logic [OUTPUTS-1:0]          out_ready_i,
    output logic [OUTPUTS*WIDTH-1:0]    out_data_o,
    output logic [OUTPUTS-1:0]          out_last_o
);
  localparam int Pairs = INPUTS * OUTPUTS;

  // Bit i * OUTPUTS + j of each is the queue at input i for output j.
  logic [Pairs-1:0] empty, movable, requests, grants, crossing, head_last, in_packet_q;
  logic [Pairs*WIDTH-1:0] head_data;
  logic [OUTPUTS-1:0] has_room;

  for (genvar i = 0; i < INPUTS; i++) begin : g_input
    logic [OUTPUTS-1:0] named, full;

    assign named = OUTPUTS'(1) << in_dest_i[i*DEST_BITS+:DEST_BITS];
    assign in_ready_o[i] = |(named & ~full);
    for (genvar j = 0; j < OUTPUTS; j++) begin : g_queue
      localparam int Pair = i * OUTPUTS + j;
      crosspoint_fifo #(WIDTH + 1, DEPTH) queue (
          .clk_i,
          .rst_ni,
          .push_i(in_valid_i[i] && named[j] && !full[j]),
          .data_i({in_last_i[i], in_data_i[i*WIDTH+:WIDTH]}),
          .pop_i(crossing[Pair]),
          .head_o({head_last[Pair], head_data[Pair*WIDTH+:WIDTH]}),
          .empty_o(empty[Pair]),
          .full_o(full[j]));
    end
  end

  // The scheduler sees only the ports that are not in the middle of a packet.
  assign has_room = ~out_valid_o | out_ready_i;
  assign movable = ~empty & {INPUTS{has_room}};
  crosspoint_unmatched #(INPUTS, OUTPUTS) free_ports (
      .req_i(movable), .match_i(in_packet_q), .req_o(requests));
  assign crossing = grants | in_packet_q & movable;
  always_ff @(posedge clk_i) begin
    in_packet_q <= rst_ni ? crossing & ~head_last | ~crossing & in_packet_q : '0;
  end

  if (SCHEDULER == "islip") begin : g_islip
    crosspoint_islip #(INPUTS, OUTPUTS, ITERATIONS) scheduler (
        .clk_i, .rst_ni, .req_i(requests), .gnt_o(grants));
  end else if (SCHEDULER == "drrm") begin : g_drrm
    crosspoint_drrm #(INPUTS, OUTPUTS, ITERATIONS) scheduler (
        .clk_i, .rst_ni, .req_i(requests), .gnt_o(grants));
  end else if (SCHEDULER == "pim") begin : g_pim
    crosspoint_pim #(INPUTS, OUTPUTS, ITERATIONS) scheduler (
        .clk_i, .rst_ni, .req_i(requests), .gnt_o(grants));
  end else if (SCHEDULER == "wavefront") begin : g_wavefront
    crosspoint_wavefront #(INPUTS, OUTPUTS) scheduler (
        .clk_i, .rst_ni, .req_i(requests), .gnt_o(grants));
  end else begin : g_unknown
    SCHEDULER_is_none_of_islip_drrm_pim_wavefront stop_elaboration ();
  end

  for (genvar j = 0; j < OUTPUTS; j++) begin : g_output
    logic valid, last;
    logic [WIDTH-1:0] data;

    always_comb begin
      {valid, last, data} = '0;
      for (int i = 0; i < INPUTS; i++) begin
        {valid, last, data} = {valid, last, data} | {WIDTH + 2{crossing[i*OUTPUTS+j]}} &
            {1'b1, head_last[i*OUTPUTS+j], head_data[(i*OUTPUTS+j)*WIDTH+:WIDTH]};
      end
    end
    always_ff @(posedge clk_i) begin
      if (has_room[j]) {out_last_o[j], out_data_o[j*WIDTH+:WIDTH]} <= {last, data};
      if (!rst_ni) out_valid_o[j] <= 1'b0;
      else if (has_room[j]) out_valid_o[j] <= valid;
    end
  end
endmodule
