// How often the 95% intervals cover an exact oracle, and how often a correct model fails. A delay
// with controls is also held against the mean of all seeds, and its variance against the plain one.
//
//   bench_coverage SEEDS key=value ...

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

struct spread {
    explicit spread(const std::vector<estimate>& runs) {
        const auto count = static_cast<double>(runs.size());
        for (const estimate& each : runs) mean += each.value / count;
        for (const estimate& each : runs) variance += std::pow(each.value - mean, 2) / (count - 1);
    }

    double mean = 0;
    double variance = 0;
};

// The mean of the controlled runs is the sharper truth, once it agrees with the plain one.
void report_controls(const std::vector<estimate>& controlled, const std::vector<estimate>& plain) {
    const spread with(controlled);
    const spread without(plain);
    const auto count = static_cast<double>(plain.size());
    const auto covered = std::count_if(controlled.begin(), controlled.end(), [&](const auto& each) {
        return each.confidence.low <= with.mean && with.mean <= each.confidence.high;
    });
    fmt::print(
        "delay {:.5g} with controls, covered {:.1f}%; {:.5g} ± {:.2g} without; variance cut {:.1f} "
        "times\n",
        with.mean, 100 * static_cast<double>(covered) / count, without.mean,
        std::sqrt(without.variance / count), without.variance / with.variance);
}

void measure_coverage(int seeds, settings keys) {
    const prediction theory = predict(scenario(keys));
    std::map<std::string, int> covered;
    std::map<verdict, int> verdicts;
    std::vector<estimate> controlled;
    std::vector<estimate> plain;
    bool has_controls = false;
    for (int seed = 1; seed <= seeds; ++seed) {
        const scenario subject(keys.set("seed", std::to_string(seed)));
        const result outcome = run(subject, *make_simulation(subject), theory);
        ++verdicts[outcome.outcome];
        for (const metric& each : outcome.metrics) {
            if (each.outcome == verdict::fail)
                fmt::print("seed {}, {}: {}\n", seed, each.name, each.reason);
            if (each.name == "delay" && each.simulated) {
                controlled.push_back(*each.simulated);
                plain.push_back(each.plain.value_or(*each.simulated));
                has_controls = has_controls || each.plain;
            }
            // A percentile moves in whole slots, so its interval covers more than it claims.
            if (!each.simulated || !each.expected || each.expected->kind != oracle_kind::exact ||
                each.expected->value == 0 || each.name.starts_with("delay_p")) {
                continue;
            }
            const interval ends = each.simulated->confidence;
            covered[each.name] +=
                ends.low <= each.expected->value && each.expected->value <= ends.high;
        }
    }
    for (const auto& [name, count] : covered)
        fmt::print("{} {:.1f}%, ", name, 100.0 * count / seeds);
    fmt::print("{} passed, {} failed of {}\n", verdicts[verdict::pass], verdicts[verdict::fail],
               seeds);
    if (has_controls && plain.size() > 1) report_controls(controlled, plain);
}

}  // namespace
}  // namespace crosspoint::tb

int main(int argc, char** argv) try {
    if (argc < 2) throw std::invalid_argument("usage: bench_coverage SEEDS key=value ...");
    crosspoint::tb::settings keys{{"engine", "fast"}};
    for (const std::string word : std::span(argv + 2, argv + argc)) {
        keys.set(word.substr(0, word.find('=')), word.substr(word.find('=') + 1));
    }
    crosspoint::tb::measure_coverage(std::stoi(argv[1]), keys);
    return 0;
} catch (const std::exception& problem) {
    std::fprintf(stderr, "%s\n", problem.what());
    return 2;
}
