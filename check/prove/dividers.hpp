#pragma once

/// Maps for Yosys's `techmap`, which make dividers small enough for a proof.
namespace crosspoint::check::prove {

/// Yosys builds `(pointer + k) % N` as wide as its result, which is an integer, however narrow the
/// operands are. One such divider has more gates than a whole arbiter.
inline constexpr const char* narrow_dividers = R"((* techmap_celltype = "$mod $div" *)
module narrow (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "", _TECHMAP_BITS_CONNMAP_ = 1;
  parameter _TECHMAP_CONNMAP_A_ = 0, _TECHMAP_CONNMAP_B_ = 0;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  (* force_downto *) output [Y_WIDTH-1:0] Y;
  localparam ID = _TECHMAP_BITS_CONNMAP_;

  // The width without the copies of the sign, or the zeros, at the top.
  function integer used(input [64*32-1:0] nets, input integer width, input is_signed);
    integer i;
    begin
      used = 1;
      for (i = 1; i < width; i = i + 1)
        if (i >= 64 || nets[i*ID+:ID] != (is_signed ? nets[(i-1)*ID+:ID] : 0)) used = i + 1;
    end
  endfunction
  localparam A_USED = used(_TECHMAP_CONNMAP_A_, A_WIDTH, A_SIGNED);
  localparam B_USED = used(_TECHMAP_CONNMAP_B_, B_WIDTH, B_SIGNED);
  localparam WIDTH = (A_USED > B_USED ? A_USED : B_USED) + 1;

  wire _TECHMAP_FAIL_ = Y_WIDTH <= WIDTH;
  wire signed [WIDTH-1:0] a = A_SIGNED ? $signed(A) : $signed({1'b0, A});
  wire signed [WIDTH-1:0] b = B_SIGNED ? $signed(B) : $signed({1'b0, B});
  wire signed [WIDTH-1:0] y = _TECHMAP_CELLTYPE_ == "$mod" ? a % b : a / b;
  assign Y = y;
endmodule
)";

/// If `pointer` is an integer too, nothing can be cut. But long division by a small constant needs
/// only a few bits of remainder in each step, and shows ABC that the pointer's high bits stay 0.
inline constexpr const char* dividers_by_constants = R"((* techmap_celltype = "$mod $div" *)
module by_constant (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "", _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  (* force_downto *) input [A_WIDTH-1:0] A;
  (* force_downto *) input [B_WIDTH-1:0] B;
  (* force_downto *) output [Y_WIDTH-1:0] Y;
  localparam [B_WIDTH-1:0] KNOWN = _TECHMAP_CONSTMSK_B_, VALUE = _TECHMAP_CONSTVAL_B_;
  localparam APPLIES = A_WIDTH > 16 && &KNOWN && ^VALUE !== 1'bx && VALUE > 1 && VALUE < 65536 &&
      !(B_SIGNED && VALUE[B_WIDTH-1]);
  localparam [16:0] DIVISOR = APPLIES ? VALUE : 2;
  localparam BITS = $clog2(DIVISOR);
  wire _TECHMAP_FAIL_ = !APPLIES;
  wire is_negative = A_SIGNED && B_SIGNED && A[A_WIDTH-1];
  wire [A_WIDTH-1:0] size = is_negative ? -A : A;
  wire [A_WIDTH-1:0] quotient;
  wire [(A_WIDTH+1)*BITS-1:0] rests;
  assign rests[A_WIDTH*BITS+:BITS] = 0;
  genvar i;
  for (i = 0; i < A_WIDTH; i = i + 1) begin : step
    wire [BITS:0] part = {rests[(i+1)*BITS+:BITS], size[i]};
    assign quotient[i] = part >= DIVISOR[BITS:0];
    assign rests[i*BITS+:BITS] = quotient[i] ? part - DIVISOR[BITS:0] : part;
  end
  wire [Y_WIDTH-1:0] y = _TECHMAP_CELLTYPE_ == "$mod" ? rests[BITS-1:0] : quotient;
  assign Y = is_negative ? -y : y;
endmodule
)";

}  // namespace crosspoint::check::prove
