// The CPU time of `run --rare` and of `size`. Beside splitting stands its peer, an ordinary run,
// timed in the same process.

#include <crosspoint/explore/size.hpp>

#include <benchmark/benchmark.h>

#include <cmath>
#include <ctime>
#include <sstream>
#include <string>

#include "tb/run.hpp"

namespace crosspoint::explore {
namespace {

tb::settings keys_of(const std::string& words) {
    tb::settings keys{{"engine", "fast"}};
    std::istringstream in(words);
    for (std::string key, value; std::getline(in >> std::ws, key, '=') >> value;)
        keys.set(key, value);
    return keys;
}

double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

double ordinary_cells_a_second(const tb::scenario& subject) {
    const auto model = tb::make_simulation(subject);
    const double start = cpu_seconds();
    const auto slots = static_cast<double>(model->advance(200'000));
    return slots * subject.count("ports") * subject.real("load") / (cpu_seconds() - start);
}

// `gain` is how many times as long an ordinary run would take for the same error, at the least: it
// is credited with losses that never come in clusters.
void rare(benchmark::State& state, const char* words) {
    const tb::scenario subject(keys_of(words));
    const double peer = ordinary_cells_a_second(subject);
    for ([[maybe_unused]] auto round : state) {
        const double start = cpu_seconds();
        const tb::metric loss = run_rare(subject).at("loss");
        const tb::estimate& found = *loss.simulated;
        state.counters["gain"] =
            found.value / std::pow(found.standard_error, 2) / peer / (cpu_seconds() - start);
        state.counters["log10_loss"] = std::log10(found.value);
        state.counters["half_width"] =
            (found.confidence.high - found.confidence.low) / (2 * found.value);
        if (loss.expected) state.counters["over_oracle"] = found.value / loss.expected->value;
    }
}

// Of the intervals of many seeds, the share that holds the exact value.
void coverage(benchmark::State& state, const char* words) {
    tb::settings keys = keys_of(words);
    int seed = 0;
    double covered = 0;
    double over_exact = 0;
    for ([[maybe_unused]] auto round : state) {
        const tb::metric loss =
            run_rare(tb::scenario(keys.set("seed", std::to_string(++seed)))).at("loss");
        const tb::interval ends = loss.simulated->confidence;
        covered += ends.low <= loss.expected->value && loss.expected->value <= ends.high ? 1 : 0;
        over_exact += loss.simulated->value / loss.expected->value;
    }
    state.counters["covered"] = covered / seed;
    state.counters["over_exact"] = over_exact / seed;
}

void size_buffer(benchmark::State& state, const char* words) {
    for ([[maybe_unused]] auto round : state) {
        state.counters["found"] =
            size(keys_of(words), "buffer", {{"loss", 1e-9}}).found.value_or(-1);
    }
}

void once(benchmark::internal::Benchmark* each) {
    each->Iterations(1)->Unit(benchmark::kSecond);
}

void many_seeds(benchmark::internal::Benchmark* each) {
    each->Iterations(60)->Unit(benchmark::kSecond);
}

// clang-format off
BENCHMARK_CAPTURE(rare, mctg_6, "fabric=mctg ports=10 outputs=1 channels=4 load=0.3 buffer=13")->Apply(once);
BENCHMARK_CAPTURE(rare, mctg_12, "fabric=mctg ports=10 outputs=1 channels=4 load=0.3 buffer=29")->Apply(once);
BENCHMARK_CAPTURE(rare, output_12, "fabric=output ports=16 load=0.8 buffer=55")->Apply(once);
BENCHMARK_CAPTURE(rare, balanced_6, "fabric=load-balanced ports=4 traffic=packets load=0.5 buffer=20")->Apply(once);
BENCHMARK_CAPTURE(rare, balanced_12, "fabric=load-balanced ports=4 traffic=packets load=0.5 buffer=43")->Apply(once);
BENCHMARK_CAPTURE(rare, balanced_16_ports, "fabric=load-balanced ports=16 load=0.9 buffer=80")->Apply(once);
BENCHMARK_CAPTURE(rare, pim_claim, "ports=16 iterations=3 load=0.6 buffer=10")->Apply(once);
BENCHMARK_CAPTURE(coverage, mctg, "fabric=mctg ports=10 outputs=1 channels=4 load=0.3 buffer=21 precision=0.2")->Apply(many_seeds);
BENCHMARK_CAPTURE(coverage, balanced, "fabric=load-balanced ports=4 traffic=packets load=0.5 buffer=30 precision=0.2 max-duration=100000")->Apply(many_seeds);
BENCHMARK_CAPTURE(size_buffer, mctg, "fabric=mctg ports=10 outputs=1 channels=4 load=0.3")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(size_buffer, pim, "ports=16 load=0.3")->Apply(once);
BENCHMARK_CAPTURE(size_buffer, pim_3_iterations, "ports=16 iterations=3 load=0.6")->Apply(once);
// clang-format on

}  // namespace
}  // namespace crosspoint::explore
