// A packet crossbar with a valid/ready stream at each port, and no input queues. Port 0 has the
// lowest bits of each vector.
// Timing:   a beat comes out one cycle after it is accepted, and an output takes one in every cycle.
// Priority: round robin at each output; a packet keeps its output until its last beat.
// Assumes:  all beats of a packet have one destination.
module stream_switch #(
    parameter int Inputs = 4,
    parameter int Outputs = 4,
    parameter int Width = 8,
    localparam int DestWidth = Outputs > 1 ? $clog2(Outputs) : 1
) (
    input  logic                        clk_i,
    input  logic                        rst_ni,
    input  logic [Inputs-1:0]           in_valid_i,
    output logic [Inputs-1:0]           in_ready_o,
    input  logic [Inputs*Width-1:0]     in_data_i,
    input  logic [Inputs-1:0]           in_last_i,
    input  logic [Inputs*DestWidth-1:0] in_dest_i,
    output logic [Outputs-1:0]          out_valid_o,
    input  logic [Outputs-1:0]          out_ready_i,
    output logic [Outputs*Width-1:0]    out_data_o,
    output logic [Outputs-1:0]          out_last_o
);
  logic [Outputs*Inputs-1:0] taken;  // Bit j * Inputs + i: output j takes the beat of input i.

  for (genvar j = 0; j < Outputs; j++) begin : gen_output
    logic [Inputs-1:0] request, candidates, winner;
    logic [Inputs-1:0] favoured_q;  // The inputs above the last winner.
    logic [Inputs-1:0] owner_q;     // The input that is inside a packet, if any.
    logic [Width:0] beat, front_q, spare_q;
    logic front_full_q, spare_full_q, push;

    for (genvar i = 0; i < Inputs; i++) begin : gen_request
      assign request[i] = in_valid_i[i] && in_dest_i[i*DestWidth+:DestWidth] == j;
    end

    assign candidates = |owner_q ? request & owner_q
                      : |(request & favoured_q) ? request & favoured_q : request;
    assign winner = spare_full_q ? '0 : candidates & -candidates;
    assign push = |winner;
    assign taken[j*Inputs+:Inputs] = winner;

    always_comb begin
      beat = '0;
      for (int i = 0; i < Inputs; i++) begin
        if (winner[i]) beat = {in_last_i[i], in_data_i[i*Width+:Width]};
      end
    end

    // The spare register catches the beat that comes as the sink stalls. So in_ready_o does not
    // depend on out_ready_i within a cycle, and no cycle is lost.
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) begin
        {favoured_q, owner_q, front_full_q, spare_full_q, front_q, spare_q} <= '0;
      end else begin
        if (push) begin
          favoured_q <= -(winner << 1);
          owner_q <= beat[Width] ? '0 : winner;
        end
        if (!front_full_q || out_ready_i[j]) begin
          front_q <= spare_full_q ? spare_q : beat;
          front_full_q <= spare_full_q || push;
          spare_full_q <= 1'b0;
        end else if (push) begin
          spare_q <= beat;
          spare_full_q <= 1'b1;
        end
      end
    end

    assign out_valid_o[j] = front_full_q;
    assign {out_last_o[j], out_data_o[j*Width+:Width]} = front_q;
  end

  always_comb begin
    in_ready_o = '0;
    for (int j = 0; j < Outputs; j++) in_ready_o |= taken[j*Inputs+:Inputs];
  end
endmodule
