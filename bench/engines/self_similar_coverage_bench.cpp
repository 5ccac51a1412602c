// How often the 95% intervals cover the truth under self-similar traffic, by the length of the run.
// The truth is the load, or what one run finds that is 100 times as long as a verdict needs.

#include <benchmark/benchmark.h>

#include <map>
#include <string>

#include "tb/measure/estimator.hpp"
#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

constexpr int seeds = 200;

result run_for(settings keys, double memories, std::int64_t seed) {
    const double memory = make_simulation(scenario(keys))->plan().traffic_memory;
    keys.set("duration", std::to_string(static_cast<std::int64_t>(memories * memory) + 1));
    return run(scenario(keys.set("seed", std::to_string(seed))));
}

// The coverage of all intervals, the share that the runs trust, and the coverage of those.
class coverage_count {
public:
    void add(const metric& measured, const metric& truth) {
        if (!measured.simulated || !truth.simulated || truth.simulated->value == 0) return;
        const estimate& found = *measured.simulated;
        const double value = truth.expected ? truth.expected->value : truth.simulated->value;
        const bool covers = found.confidence.low <= value && value <= found.confidence.high;
        ++all_;
        covered_ += covers ? 1 : 0;
        trusted_ += found.reliable ? 1 : 0;
        trusted_covered_ += found.reliable && covers ? 1 : 0;
    }
    void report(const std::string& name, benchmark::UserCounters& counters) const {
        if (all_ == 0) return;
        counters[name] = covered_ / all_;
        counters[name + "_trusted"] = trusted_ / all_;
        if (trusted_ > 0) counters[name + "_if_trusted"] = trusted_covered_ / trusted_;
    }

private:
    double all_ = 0, covered_ = 0, trusted_ = 0, trusted_covered_ = 0;
};

// The argument is the length of a run, in the traffic's slowest time scale.
void coverage(benchmark::State& state, settings keys) {
    keys.set("traffic", "self-similar").set("engine", "fast");
    static std::map<std::string, result> truths;
    std::string name;
    for (const auto& [key, entry] : keys.entries()) name += key + entry.text;
    if (!truths.contains(name)) truths.emplace(name, run_for(keys, 100 * least_memories, 0));
    const result& truth = truths.at(name);

    std::map<std::string, coverage_count> counts;
    double failed = 0;
    for ([[maybe_unused]] auto round : state) {
        for (int seed = 1; seed <= seeds; ++seed) {
            const result outcome = run_for(keys, static_cast<double>(state.range(0)), seed);
            failed += outcome.outcome == verdict::fail ? 1 : 0;
            for (const char* each : {"throughput", "delay", "loss", "delay_p99"})
                counts[each].add(outcome.at(each), truth.at(each));
            for (const breakdown::row& input : outcome.breakdowns.front().rows)
                counts["input_delay"].add(input.metrics.at(1), truth.at("delay"));
        }
    }
    for (const auto& [each, count] : counts) count.report(each, state.counters);
    state.counters["failed"] = failed;
}

void at_each_length(benchmark::internal::Benchmark* family) {
    family->Arg(10)->Arg(200)->Iterations(1)->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(coverage, output_unlimited,
                  settings{
                      {"fabric", "output"}, {"ports", "8"}, {"load", "0.5"}, {"time-scales", "2"}})
    ->Apply(at_each_length);
BENCHMARK_CAPTURE(coverage, fifo_rare_bursts,
                  settings{{"fabric", "fifo"},
                           {"ports", "8"},
                           {"buffer", "20"},
                           {"load", "0.1"},
                           {"time-scales", "2"}})
    ->Apply(at_each_length);
BENCHMARK_CAPTURE(coverage, voq_unlimited,
                  settings{{"ports", "4"}, {"load", "0.4"}, {"time-scales", "3"}})
    ->Apply(at_each_length);

}  // namespace
}  // namespace crosspoint::tb
