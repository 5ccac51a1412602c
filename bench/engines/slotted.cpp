// Port-slots per CPU second of each slotted fabric on each engine, with all statistics on.

#include <benchmark/benchmark.h>

#include <cmath>
#include <string>

#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

// The arguments are the ports, and 1 for SystemC.
void slotted(benchmark::State& state, settings keys) {
    keys.set("ports", std::to_string(state.range(0)));
    keys.set("engine", state.range(1) == 1 ? "systemc" : "fast");
    const auto model = make_simulation(scenario(keys));
    const auto slots = static_cast<std::uint64_t>((1 << 18) / state.range(0));
    model->advance(std::max<std::uint64_t>(4 * slots, 4 * state.range(0)));
    for ([[maybe_unused]] auto round : state) model->advance(slots);
    state.counters["port_slots"] = {1 << 18, benchmark::Counter::kIsIterationInvariantRate};
}

void at_each_size(benchmark::internal::Benchmark* family) {
    family->ArgsProduct({{16, 64, 256, 1024}, {0, 1}})->ArgNames({"ports", "systemc"});
    family->Unit(benchmark::kMillisecond);
}

settings voq(const char* scheduler) {
    return {{"scheduler", scheduler}, {"iterations", "4"}, {"load", "0.9"}};
}

BENCHMARK_CAPTURE(slotted, islip_4, voq("islip"))->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, pim_4, voq("pim"))->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, islip_4_packets, voq("islip").set("traffic", "packets"))
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, fifo, settings{{"fabric", "fifo"}, {"load", "0.55"}})
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, bifurcated,
                  settings{{"fabric", "bifurcated"}, {"queues", "4"}, {"load", "0.8"}})
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, output, settings{{"fabric", "output"}, {"load", "0.9"}})
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(
    slotted, shared,
    settings{{"fabric", "shared"}, {"buffer", "4096"}, {"sharing", "dynamic"}, {"load", "0.9"}})
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(
    slotted, load_balanced,
    settings{{"fabric", "load-balanced"}, {"buffer", "8"}, {"traffic", "packets"}, {"load", "0.9"}})
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, buffered_crossbar,
                  settings{
                      {"fabric", "buffered-crossbar"}, {"arbiter", "round-robin"}, {"load", "0.9"}})
    ->Apply(at_each_size);
BENCHMARK_CAPTURE(slotted, butterfly,
                  settings{{"fabric", "butterfly"}, {"radix", "4"}, {"load", "0.9"}})
    ->Apply(at_each_size);

void clos(benchmark::State& state) {
    const auto radix = static_cast<unsigned>(std::sqrt(state.range(0)));
    slotted(state, {{"fabric", "clos"}, {"radix", std::to_string(radix)}, {"load", "0.9"}});
}
BENCHMARK(clos)->Name("slotted/clos")->Apply(at_each_size);

}  // namespace
}  // namespace crosspoint::tb
