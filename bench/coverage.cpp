// How often the 95% intervals cover an exact oracle, and how often a correct model fails.
//
//   bench_coverage SEEDS key=value ...

#include <fmt/core.h>

#include <cstdio>
#include <map>
#include <span>
#include <string>

#include "tb/run.hpp"

namespace crosspoint::tb {
namespace {

void measure_coverage(int seeds, settings keys) {
    const prediction theory = predict(scenario(keys));
    std::map<std::string, int> covered;
    std::map<verdict, int> verdicts;
    for (int seed = 1; seed <= seeds; ++seed) {
        const scenario subject(keys.set("seed", std::to_string(seed)));
        const result outcome = run(subject, *make_simulation(subject), theory);
        ++verdicts[outcome.outcome];
        for (const metric& each : outcome.metrics) {
            if (each.outcome == verdict::fail)
                fmt::print("seed {}, {}: {}\n", seed, each.name, each.reason);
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
