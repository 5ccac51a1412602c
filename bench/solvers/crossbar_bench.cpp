#include <benchmark/benchmark.h>

#include <crosspoint/analytical/crossbar.hpp>

namespace crosspoint::analytical {
namespace {

void pim_saturation(benchmark::State& state) {
    const auto ports = static_cast<int>(state.range(0));
    const pim_crossbar crossbar{ports, ports, static_cast<int>(state.range(1))};
    while (state.KeepRunning()) benchmark::DoNotOptimize(pim_saturation_throughput(crossbar));
}
BENCHMARK(pim_saturation)
    ->ArgNames({"ports", "iterations"})
    ->Args({16, 3})
    ->Args({1024, 4})
    ->Args({1024, 1024})
    ->Unit(benchmark::kMillisecond);

void fifo_saturation(benchmark::State& state) {
    const auto inputs = static_cast<int>(state.range(0));
    const auto outputs = static_cast<int>(state.range(1));
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_fifo_saturation(inputs, outputs));
}
BENCHMARK(fifo_saturation)
    ->ArgNames({"inputs", "outputs"})
    ->Args({16, 16})
    ->Args({32, 32})
    ->Args({48, 48})
    ->Args({64, 8})
    ->Args({1024, 2})
    ->Unit(benchmark::kMillisecond);

void pim_chain(benchmark::State& state) {
    const auto ports = static_cast<int>(state.range(0));
    const std::vector rates(ports, std::vector(ports, 0.6 / ports));
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(solve_pim_chain({ports, ports, 2}, rates, state.range(1)));
    }
}
BENCHMARK(pim_chain)
    ->ArgNames({"ports", "buffer"})
    ->Args({2, 6})
    ->Args({2, 9})
    ->Args({3, 1})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::analytical
