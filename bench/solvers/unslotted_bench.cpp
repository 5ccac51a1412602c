#include <benchmark/benchmark.h>

#include <crosspoint/analytical/unslotted.hpp>

namespace crosspoint::analytical {
namespace {

// The arguments are the ports, the buffer (0 is unlimited), and 1 for the paper's model.
void solve(benchmark::State& state, const packet_arrivals& arrivals) {
    const auto ports = static_cast<unsigned>(state.range(0));
    unslotted_switch fabric{.inputs = std::vector(ports, arrivals), .outputs = ports};
    if (state.range(1) > 0) fabric.buffer = static_cast<unsigned>(state.range(1));
    const auto model = state.range(2) == 1 ? unslotted_model::paper : unslotted_model::best;
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_unslotted(fabric, model));
}

void unslotted_poisson(benchmark::State& state) {
    solve(state, {0.45});
}
BENCHMARK(unslotted_poisson)
    ->ArgNames({"ports", "buffer", "paper"})
    ->Args({4, 10, 0})
    ->ArgsProduct({{16, 64, 256, 1024}, {20}, {0}})
    ->Args({64, 200, 0})
    ->Unit(benchmark::kMillisecond);

// The Andersen–Nielsen fit of rate 0.2, Hurst parameter 0.82 and correlation 0.582.
void unslotted_self_similar(benchmark::State& state) {
    solve(state, {0,
                  {{5.9090189, 0.78708835, 0.012911655},
                   {3.4002855, 0.036533405, 0.00059930594},
                   {1.9566601, 0.0016957304, 2.7817317e-05},
                   {1.1259403, 7.8708835e-05, 1.2911655e-06}}});
}
BENCHMARK(unslotted_self_similar)
    ->ArgNames({"ports", "buffer", "paper"})
    ->Args({8, 1000, 0})
    ->Args({8, 1000, 1})
    ->Args({8, 10000, 0})
    ->Args({8, 0, 0})
    ->Args({64, 1000, 0})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::analytical
