#include <benchmark/benchmark.h>

#include <crosspoint/analytical/multichannel.hpp>

namespace crosspoint::analytical {
namespace {

constexpr int inputs = 1024;
constexpr int unlimited = -1;

channel_group group_of(const benchmark::State& state) {
    channel_group group{static_cast<int>(state.range(0)), std::nullopt};
    if (state.range(1) != unlimited) group.buffer = state.range(1);
    return group;
}

void batch_group(benchmark::State& state) {
    const channel_group group = group_of(state);
    const std::vector<double> loads(inputs, 0.95 * group.channels / inputs);
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(solve_batch_group(group, batch_distribution(loads)));
    }
}
BENCHMARK(batch_group)
    ->ArgNames({"channels", "buffer"})
    ->ArgsProduct({{1, 64, 512}, {1000, unlimited}})
    ->Args({64, 10000})
    ->Unit(benchmark::kMillisecond);

void periodic_group(benchmark::State& state) {
    const channel_group group = group_of(state);
    const periodic_sources traffic{inputs, inputs * 9 / 8 / group.channels};
    while (state.KeepRunning()) benchmark::DoNotOptimize(solve_periodic_group(group, traffic));
}
BENCHMARK(periodic_group)
    ->ArgNames({"channels", "buffer"})
    ->ArgsProduct({{1, 64}, {30, unlimited}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::analytical
