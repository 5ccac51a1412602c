// A stored digest identifies a run, so no later release may give another for the same scenario.

#include <fstream>
#include <string>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

TEST(Digest, OfEachReleasedScenarioIsUnchangedOnBothEngines) {
    std::ifstream pinned("tests/tb/released_digests.txt");
    unsigned scenarios = 0;
    for (std::string line; std::getline(pinned, line);) {
        if (line.starts_with('#')) continue;
        std::size_t digits = 0;
        const std::uint64_t digest = std::stoull(line, &digits, 16);
        for (const char* engine : {" engine=fast", " engine=systemc"}) {
            const std::string words = line.substr(digits) + " warmup=0 duration=400" + engine;
            EXPECT_EQ(run(scenario_of(words)).run->digest, digest) << words;
        }
        ++scenarios;
    }
    EXPECT_GT(scenarios, 36U);
}

}  // namespace
}  // namespace crosspoint::tb
