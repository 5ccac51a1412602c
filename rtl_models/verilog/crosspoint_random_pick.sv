// The combinational half of a random arbiter. `random_i` is a fraction, and the request of rank
// floor(fraction * requests) wins. A tree counts the requests, and a walk down it finds that rank.
module crosspoint_random_pick #(
    parameter int N = 4
) (
    input  logic [N-1:0] req_i,
    /* verilator lint_off UNUSEDSIGNAL */  // A small N needs only the upper bits.
    input  logic [15:0]  random_i,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [N-1:0] gnt_o     // One-hot, or zero without a request.
);
  localparam int Levels = N > 1 ? $clog2(N) : 1;
  localparam int Leaves = 1 << Levels;
  // Eight bits more than the ports have keep the chances equal to within 1 in 256.
  localparam int FractionBits = Levels < 8 ? Levels + 8 : 16;
  localparam int ProductBits = FractionBits + Levels + 1;

  // Node 1 is the root, node n has the children 2n and 2n + 1, and port i is node Leaves + i.
  (* mem2reg *) logic [Levels:0] count[2*Leaves];
  logic [Levels:0] rank, left;
  logic [Levels-1:0] node;  // The last step shifts its leading 1 out, which leaves the port.
  logic [ProductBits-1:0] product;
  logic [Leaves-1:0] leaves;

  assign leaves = Leaves'(req_i);
  always_comb begin
    count[0] = '0;
    for (int i = 0; i < Leaves; i++) count[Leaves+i] = {{Levels{1'b0}}, leaves[i]};
    for (int n = Leaves - 1; n > 0; n--) count[n] = count[2*n] + count[2*n+1];

    product = ProductBits'(random_i[15-:FractionBits]) * ProductBits'(count[1]);
    rank = (Levels + 1)'(product >> FractionBits);

    node = 1;
    for (int level = 0; level < Levels; level++) begin
      left = count[{node, 1'b0}];
      node = Levels'({node, rank >= left});
      if (node[0]) rank = rank - left;
    end
  end
  assign gnt_o = req_i & N'(1) << node;
endmodule
