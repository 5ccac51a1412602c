#include <benchmark/benchmark.h>

#include <crosspoint/analytical/load_balanced.hpp>

#include "tests/analytical/load_balanced_switches.hpp"

namespace crosspoint::analytical {
namespace {

void solve_repeatedly(benchmark::State& state, const std::vector<packet_input>& inputs,
                      load_balanced_method method) {
    const load_balanced_switch fabric = cyclic_switch(inputs, state.range(1));
    while (state.KeepRunning())
        state.counters["residual"] = solve_load_balanced(fabric, method).residual;
}

/// The paper's traffic. The method is named, since from 176 ports such packets have a quicker one.
void load_balanced_lumped(benchmark::State& state) {
    solve_repeatedly(state, uniform_inputs(state.range(0), 0.9, 0.2), load_balanced_method::lumped);
}
BENCHMARK(load_balanced_lumped)
    ->ArgNames({"ports", "buffer"})
    ->ArgsProduct({{16, 32, 64, 256, 1024}, {30}})
    ->ArgsProduct({{16, 64}, {300}})
    ->Unit(benchmark::kMillisecond);

/// Every pair has a packet length of its own, so that no states merge.
void load_balanced_kronecker(benchmark::State& state) {
    auto inputs = uniform_inputs(state.range(0), 0.9, 0.2);
    double length = 2;
    for (packet_input& input : inputs) {
        for (double& end : input.end) end = 1 / (length += 0.25);
    }
    solve_repeatedly(state, inputs, load_balanced_method::kronecker);
}
BENCHMARK(load_balanced_kronecker)
    ->ArgNames({"ports", "buffer"})
    ->Args({4, 30})
    ->Args({5, 30})
    ->Unit(benchmark::kMillisecond);

void load_balanced_single_cells(benchmark::State& state) {
    solve_repeatedly(state, uniform_inputs(state.range(0), 0.9, 1), load_balanced_method::quickest);
}
BENCHMARK(load_balanced_single_cells)
    ->ArgNames({"ports", "buffer"})
    ->ArgsProduct({{64, 256, 1024}, {30}})
    ->Args({1024, 300})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::analytical
