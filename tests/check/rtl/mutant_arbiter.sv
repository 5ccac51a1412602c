// A round-robin arbiter, and the faults that public designs have. An input selects the fault, so
// that one build serves them all.
module mutant_arbiter #(
    parameter int N = 5
) (
    input  logic         clk,
    input  logic         rst,
    input  logic [7:0]   fault,
    input  logic         ready,
    input  logic         enable,
    input  logic [N-1:0] req,
    output logic [N-1:0] gnt
);
  typedef enum logic [7:0] {
    None, WrapsAtPowerOfTwo, PointerStepsByOne, PointerStuck, GrantsUnasked, RareSecondGrant,
    StallsInOneState, SecondGrantOnCount, IgnoresReady, IgnoresEnable, PointerNotReset,
    SlightlyUnfair, ScansDownwards, Finishes, Spins, Oscillates, Fatal
  } fault_e;
  localparam int Bits = $clog2(N);

  logic [Bits-1:0] pointer, winner, port;
  logic [31:0] noise = 32'h1234567, count;
  logic was_reset = 0, ring;
  int turns;

  always_comb begin
    gnt = '0;
    winner = '0;
    for (int k = N - 1; k >= 0; k--) begin
      port = fault == WrapsAtPowerOfTwo ? pointer + Bits'(k)
           : fault == ScansDownwards ? Bits'((pointer + 2 * N - 2 - k) % N)
           : Bits'((pointer + k) % N);
      if (port < N && req[port]) begin
        gnt = N'(1) << port;
        winner = port;
      end
    end
    if (fault == GrantsUnasked && req == '0 && pointer == 3) gnt[3] = 1;
    if (fault == RareSecondGrant && noise % 100_000 == 0) gnt = req;
    if (fault == SecondGrantOnCount && count % 100_000 == 99_999) gnt = req;
    if (fault == StallsInOneState && pointer == 4 && req == 5'b01000) gnt = '0;
    if (fault == PointerNotReset && was_reset && pointer > 2 && count == 0) gnt = '0;
    turns = 0;
    while (fault == Spins && req == '1 && turns >= 0) turns = (turns + 1) % 7;
  end
  assign ring = fault == Oscillates && req == '1 && !ring;

  always_ff @(posedge clk) begin
    noise <= noise * 32'd1664525 + 32'd1013904223 + 32'(ring);
    count <= rst ? 0 : count + 1;
    if (rst) begin
      if (fault != PointerNotReset) pointer <= '0;
      was_reset <= 1;
    end else if (|gnt && (ready || fault == IgnoresReady) && (enable || fault == IgnoresEnable)) begin
      case (fault)
        PointerStuck: ;
        PointerStepsByOne: pointer <= Bits'((pointer + 1) % N);
        SlightlyUnfair: pointer <= winner == 1 && count % 23 == 0 ? 1 : Bits'((winner + 1) % N);
        default: pointer <= Bits'((winner + 1) % N);
      endcase
    end
    if (fault == Finishes && count == 7) $finish;
    if (fault == Fatal && count == 7) $fatal(1, "credit underflow");
  end
endmodule
