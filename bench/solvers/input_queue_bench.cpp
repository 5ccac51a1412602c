#include <benchmark/benchmark.h>

#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/pim.hpp>

namespace crosspoint::analytical {
namespace {

// A buffer of 0 stands for an unlimited one.
std::optional<std::int64_t> buffer_of(const benchmark::State& state) {
    return state.range(1) > 0 ? std::optional(state.range(1)) : std::nullopt;
}

void pim(benchmark::State& state, pim_model model) {
    const auto ports = static_cast<int>(state.range(0));
    const pim_switch fabric{{ports, ports, 3}, 0.9, buffer_of(state)};
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_pim(fabric, model));
}

void pim_sizes(benchmark::internal::Benchmark* sizes) {
    sizes->ArgNames({"ports", "buffer"})
        ->Args({16, 10})
        ->Args({32, 10})
        ->Unit(benchmark::kMillisecond);
}
BENCHMARK_CAPTURE(pim, best, pim_model::best)->Apply(pim_sizes)->Args({32, 0})->Args({128, 10});
BENCHMARK_CAPTURE(pim, paper, pim_model::paper)->Apply(pim_sizes);
BENCHMARK_CAPTURE(pim, refined, pim_model::refined)->Apply(pim_sizes);

void bifurcated(benchmark::State& state) {
    const auto ports = static_cast<int>(state.range(0));
    const bifurcated_switch fabric{ports, ports, 4, 0.8, buffer_of(state)};
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_bifurcated(fabric));
}
BENCHMARK(bifurcated)
    ->ArgNames({"ports", "buffer"})
    ->ArgsProduct({{16, 256, 1024}, {10, 0}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::analytical
