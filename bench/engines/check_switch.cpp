// A repeat `check` of the example stream switch at default settings, in CPU time. Run it from the
// checkout.

#include <benchmark/benchmark.h>

#include <memory>
#include <numeric>
#include <string>

#include "bench/engines/peak_memory.hpp"
#include "check/streams/switch_check.hpp"

namespace crosspoint::check::streams {
namespace {

// The argument is the ports on each side.
void repeat_switch_check(benchmark::State& state) {
    designs::switch_file file =
        designs::read_switch_file("examples/stream_switch/stream_switch.toml");
    const auto ports = static_cast<unsigned>(state.range(0));
    file.terms.inputs = file.terms.outputs = ports;
    file.destinations.resize(ports);
    std::iota(file.destinations.begin(), file.destinations.end(), 0);
    file.rtl.sources.parameters = {
        {"Inputs", std::to_string(ports)}, {"Outputs", std::to_string(ports)}, {"Width", "8"}};
    const designs::stream_design compiled{file};
    reset_peak_memory();
    for ([[maybe_unused]] auto round : state) {
        const auto design = std::make_shared<designs::stream_design>(file);
        if (run_switch_check(design, {}).outcome != tb::verdict::pass) {
            state.SkipWithError("no pass");
        }
    }
    state.counters["peak_MB"] = peak_megabytes();
}

BENCHMARK(repeat_switch_check)
    ->ArgName("ports")
    ->Arg(4)
    ->Arg(16)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace crosspoint::check::streams
