#include <benchmark/benchmark.h>

#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/pim.hpp>

namespace crosspoint::analytical {
namespace {

// The load is 95% of saturation.
void pim(benchmark::State& state, pim_model model) {
    const auto ports = static_cast<int>(state.range(0));
    const pim_crossbar crossbar{ports, ports, static_cast<int>(state.range(2))};
    const pim_switch fabric{crossbar, 0.95 * pim_saturation_throughput(crossbar), state.range(1)};
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_pim(fabric, model));
}

void pim_sizes(benchmark::internal::Benchmark* sizes) {
    sizes->ArgNames({"ports", "buffer", "iterations"})
        ->Args({16, 10, 3})
        ->Unit(benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(pim, best, pim_model::best)
    ->Apply(pim_sizes)
    ->Args({16, 100, 3})
    ->ArgsProduct({{32, 64, 256}, {10}, {3}})
    ->Args({1024, 10, 1});
BENCHMARK_CAPTURE(pim, paper, pim_model::paper)->Apply(pim_sizes)->Args({32, 10, 3});
BENCHMARK_CAPTURE(pim, refined, pim_model::refined)->Apply(pim_sizes);

void bifurcated(benchmark::State& state) {
    const auto ports = static_cast<int>(state.range(0));
    const bifurcated_switch fabric{ports, ports, 4, 0.8, state.range(1)};
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_bifurcated(fabric));
}
BENCHMARK(bifurcated)
    ->ArgNames({"ports", "buffer"})
    ->ArgsProduct({{16, 64, 256, 1024}, {10, 100}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::analytical
