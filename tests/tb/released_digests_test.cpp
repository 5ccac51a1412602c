// A stored digest identifies a run, so no later release may give another for the same scenario.

#include <fstream>
#include <string>
#include <utility>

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

// An overload that is found sooner, or foreseen by a newer model, must not move the warm-up.
TEST(Digest, OfAnOverloadedRunThatChoosesItsLengthIsUnchanged) {
    for (const auto& [words, digest] :
         {std::pair<const char*, std::uint64_t>{"ports=8 scheduler=rrm load=0.7 max-duration=16384",
                                                0xe3185f79228e4bdb},
          {"ports=8 scheduler=pim load=0.8 traffic=packets precision=0.03", 0x9d934bd65fef8f5b},
          {"fabric=bifurcated queues=2 load=0.9 traffic=packets", 0xc59eaf82a2c72f9e}}) {
        const result outcome = run(scenario_of(words));
        EXPECT_EQ(outcome.run->digest, digest) << words;
        EXPECT_EQ(outcome.stable, false) << words;
    }
}

}  // namespace
}  // namespace crosspoint::tb
