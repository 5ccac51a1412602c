// Port-slots per CPU second of every scheduler in a VOQ switch on the fast engine.

#include <benchmark/benchmark.h>

#include <string>

#include "rtl_models/schedulers/registry.hpp"
#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

// The arguments are the ports, and the slots that are timed after as many of warm-up.
void schedule(benchmark::State& state, settings keys) {
    keys.set("ports", std::to_string(state.range(0))).set("engine", "fast").set("load", "0.7");
    const auto model = make_simulation(scenario(keys));
    const auto slots = static_cast<std::uint64_t>(state.range(1));
    model->advance(slots);
    for ([[maybe_unused]] auto round : state) model->advance(slots);
    state.counters["port_slots"] = {static_cast<double>(state.range(0) * state.range(1)),
                                    benchmark::Counter::kIsIterationInvariantRate};
}

void add(const std::string& name, const settings& keys) {
    benchmark::RegisterBenchmark(("scheduler/" + name).c_str(), schedule, keys)
        ->ArgNames({"ports", "slots"})
        ->Args({16, 50'000})
        ->Args({64, 10'000})
        ->Args({256, 2000})
        ->Args({1024, 300})
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
}

[[maybe_unused]] const bool registered = [] {
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        settings keys{{"scheduler", std::string(kind.name)}};
        if (kind.iterates) keys.set("iterations", "4");
        add(std::string(kind.name), keys);
    }
    add("islip-latency-2", {{"scheduler", "islip"}, {"iterations", "4"}, {"latency", "2"}});
    return true;
}();

}  // namespace
}  // namespace crosspoint::tb
