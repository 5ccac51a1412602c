// The wrapped wavefront arbiter (Tamir and Chi). Diagonal d is the pairs whose input plus output is
// d, modulo the longer side. They share no port, so they decide at once, and the diagonals decide in
// turn. Bit i * OUTPUTS + j of req_i and gnt_o is input i and output j.
//
// The requests are rotated under a wave that always starts at diagonal 0, and the grants are rotated
// back. That avoids the combinational loop of a wave that can start anywhere.
// Timing:   gnt_o follows req_i within the cycle. Reset is synchronous.
// Priority: diagonal 0 after reset, and the next one in each cycle, with or without requests.
// Assumes:  nothing.
// Promises: single-grant, grant-has-request, work-conserving (the matching is maximal); a request
//           loses fewer times than the longer side has ports. Rivals' shares are not equal.
// Model:    `--scheduler wavefront`, cycle for cycle.
module crosspoint_wavefront #(
    parameter int INPUTS = 4,
    parameter int OUTPUTS = INPUTS
) (
    input  logic                      clk_i,
    input  logic                      rst_ni,
    input  logic [INPUTS*OUTPUTS-1:0] req_i,
    output logic [INPUTS*OUTPUTS-1:0] gnt_o
);
  localparam int Side = INPUTS > OUTPUTS ? INPUTS : OUTPUTS;
  localparam int IndexBits = Side > 1 ? $clog2(Side) : 1;

  logic [IndexBits-1:0] first_q;
  logic [INPUTS*Side-1:0] asked, won;  // By input, and by output counted from `first_q`.
  logic [INPUTS-1:0] input_free;
  logic [Side-1:0] output_free;

  always_ff @(posedge clk_i) begin
    first_q <= !rst_ni || first_q == IndexBits'(Side - 1) ? '0 : first_q + 1'b1;
  end

  for (genvar i = 0; i < INPUTS; i++) begin : g_input
    assign asked[i*Side+:Side] = Side'({2{Side'(req_i[i*OUTPUTS+:OUTPUTS])}} >> first_q);
    assign gnt_o[i*OUTPUTS+:OUTPUTS] = OUTPUTS'({2{won[i*Side+:Side]}} << first_q >> Side);
  end

  function automatic int column(int diagonal, int row);
    column = (diagonal + Side - row) % Side;
  endfunction

  always_comb begin
    input_free = '1;
    output_free = '1;
    won = '0;
    for (int d = 0; d < Side; d++) begin
      for (int i = 0; i < INPUTS; i++) begin
        won[i*Side+column(d, i)] =
            asked[i*Side+column(d, i)] & input_free[i] & output_free[column(d, i)];
        input_free[i] = input_free[i] & ~won[i*Side+column(d, i)];
        output_free[column(d, i)] = output_free[column(d, i)] & ~won[i*Side+column(d, i)];
      end
    end
  end
endmodule
