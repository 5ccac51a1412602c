// One iteration of iSLIP or PIM, and the faults that public designs have. Bit i*N+j is input i,
// output j.
module mutant_scheduler #(
    parameter int N = 4
) (
    input  logic           clk,
    input  logic           rst,
    input  logic [7:0]     fault,
    input  logic [N*N-1:0] req,
    output logic [N*N-1:0] gnt
);
  typedef enum logic [7:0] {
    Islip, MovesOnRefusedGrant, WrongAcceptPointerMoves, PimFromRandomOffset, AcceptsAll,
    MirroredIslip
  } fault_e;

  int grant_pointer[N], accept_pointer[N], granted[N], accepted[N];
  logic [63:0] noise;

  function automatic int scan(int pointer, int k);
    return fault == MirroredIslip ? (pointer + 2 * N - 2 - k) % N : (pointer + k) % N;
  endfunction

  always_comb begin
    gnt = '0;
    for (int j = 0; j < N; j++) begin
      granted[j] = -1;
      for (int k = N - 1; k >= 0; k--) begin
        if (req[scan(grant_pointer[j], k)*N+j]) granted[j] = scan(grant_pointer[j], k);
      end
    end
    for (int i = 0; i < N; i++) begin
      accepted[i] = -1;
      for (int k = N - 1; k >= 0; k--) begin
        if (granted[scan(accept_pointer[i], k)] == i) accepted[i] = scan(accept_pointer[i], k);
      end
      for (int j = 0; j < N; j++) gnt[i*N+j] = fault == AcceptsAll ? granted[j] == i : accepted[i] == j;
    end
  end

  always_ff @(posedge clk) begin
    noise <= rst ? 64'd1 : noise * 64'd6364136223846793005 + 64'd1442695040888963407;
    for (int p = 0; p < N; p++) begin
      if (rst) begin
        grant_pointer[p] <= 0;
        accept_pointer[p] <= 0;
      end else if (fault == PimFromRandomOffset) begin
        grant_pointer[p] <= noise[62-4*p+:2] % N;
        accept_pointer[p] <= noise[60-4*p+:2] % N;
      end else begin
        if (granted[p] >= 0 && (fault == MovesOnRefusedGrant || gnt[granted[p]*N+p])) begin
          grant_pointer[p] <= (granted[p] + 1) % N;
        end
        // The fault enables input p's pointer when output p is matched: the same at full load.
        if (accepted[p] >= 0 && (fault != WrongAcceptPointerMoves || granted[p] >= 0)) begin
          accept_pointer[p] <= (accepted[p] + 1) % N;
        end
      end
    end
  end
endmodule
