// Packets per CPU second of the unslotted switch on each engine, with all statistics on.

#include <benchmark/benchmark.h>

#include <string>

#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

// The arguments are the ports, and 1 for SystemC.
void unslotted(benchmark::State& state, settings keys) {
    keys.set("fabric", "unslotted").set("ports", std::to_string(state.range(0)));
    keys.set("engine", state.range(1) == 1 ? "systemc" : "fast");
    const auto model = make_simulation(scenario(keys));
    const auto time = static_cast<std::uint64_t>((1 << 17) / state.range(0));
    const auto packets_since_last_call = [&] {
        batch counted{std::vector<double>(model->plan().sum_count), {}};
        model->collect(counted);
        return counted.sums[offered_sum];
    };
    model->advance(time);
    packets_since_last_call();
    for ([[maybe_unused]] auto round : state) model->advance(time);
    state.counters["packets"] = {packets_since_last_call(), benchmark::Counter::kIsRate};
}

void at_each_packet_size(benchmark::internal::Benchmark* family) {
    family->ArgsProduct({{16, 32, 64, 256, 1024}, {0, 1}})->ArgNames({"ports", "systemc"});
    family->Unit(benchmark::kMillisecond)->MinTime(0.25);
}

BENCHMARK_CAPTURE(unslotted, poisson, settings{{"load", "0.4"}})->Apply(at_each_packet_size);
BENCHMARK_CAPTURE(unslotted, two_planes, settings{{"load", "0.7"}, {"planes", "2"}})
    ->Apply(at_each_packet_size);
BENCHMARK_CAPTURE(unslotted, self_similar,
                  settings{{"traffic", "self-similar"}, {"load", "0.4"}, {"buffer", "100"}})
    ->Apply(at_each_packet_size);
BENCHMARK_CAPTURE(unslotted, saturated, settings{{"traffic", "saturated"}})
    ->Apply(at_each_packet_size);

}  // namespace
}  // namespace crosspoint::tb
