#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/core.h>

#include <cstdlib>
#include <vector>

#include "tb/scenario/kinds.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

class scenario_drawer {
public:
    explicit scenario_drawer(unsigned seed) : stream_(seed, "scenario", 0) {}

    std::string draw(unsigned ports) {
        const unsigned outputs = pick<unsigned>({ports, ports, 1, 2, 6, 66, 260});
        std::string words =
            fmt::format("ports={} outputs={} seed={} warmup=0 duration={} ", ports, outputs,
                        stream_.below(1000), 50 + 6000 / (ports + outputs));
        words += fabric(outputs);
        words += pick<std::string>({"", "", " buffer=1", " buffer=3"});
        words += pick<std::string>({" load=0.3", " load=0.95", " load=1", " traffic=saturated",
                                    " traffic=packets packet-length=3.5 load=0.8",
                                    fmt::format(" traffic=periodic frame={}", ports)});
        return words + " pattern=" +
               pick<std::string>(
                   {"uniform", "uniform", "hotspot", "diagonal", "log-diagonal", "unbalanced"});
    }

private:
    template <class Choice>
    Choice pick(const std::vector<Choice>& choices) {
        return choices[stream_.below(static_cast<unsigned>(choices.size()))];
    }

    std::string fabric(unsigned outputs) {
        const auto speedup =
            pick<std::string>({"", "", "", " speedup=2", " speedup=1.3 output-buffer=1"});
        const auto scheduler = pick<std::string>({"pim", "pim-input-first", "islip"});
        const std::string voq = fmt::format("scheduler={} iterations={}{}", scheduler,
                                            pick<int>({1, 2, 4, 9}), speedup);
        const std::string bifurcated =
            fmt::format("fabric=bifurcated queues={} contention=", outputs % 2 == 0 ? 2 : outputs);
        return pick<std::string>({voq, voq, voq, "fabric=fifo" + speedup,
                                  "fabric=fifo arbiter=round-robin", "fabric=output",
                                  "fabric=mctg channels=3", bifurcated + "free",
                                  bifurcated + "restricted"});
    }

    traffic::random_stream stream_;
};

class Engines : public testing::TestWithParam<unsigned> {};

TEST_P(Engines, GiveOneDigestOnDrawnScenarios) {
    scenario_drawer drawer(GetParam());
    for (int round = 0; round < 25; ++round) EXPECT_TRUE(engines_agree(drawer.draw(GetParam())));
}

TEST_P(Engines, GiveOneDigestWithAndWithoutWideInstructions) {
    scenario_drawer drawer(GetParam() + 1000);
    for (int round = 0; round < 10; ++round) {
        const std::string words = drawer.draw(GetParam());
        const std::uint64_t tuned = simulate(scenario_of(words)).run->digest;
        for (const char* most : {"avx2", "1"}) {
            setenv("CROSSPOINT_PORTABLE", most, 1);
            EXPECT_EQ(simulate(scenario_of(words)).run->digest, tuned) << words << ' ' << most;
        }
        unsetenv("CROSSPOINT_PORTABLE");
    }
}

INSTANTIATE_TEST_SUITE_P(Ports, Engines, testing::Values(1, 2, 3, 11, 16, 27, 64, 65, 200, 300),
                         testing::PrintToStringParamName());

TEST(EveryFabric, HasOneDigestAndMeetsItsOracles) {
    for (const fabric_kind& kind : fabric_kinds()) {
        if (kind.name == "rtl") continue;  // It needs a design.
        const std::string words = "ports=4 load=0.4 fabric=" + kind.name;
        EXPECT_TRUE(engines_agree(words + " warmup=0 duration=500"));
        const result outcome = run(scenario_of(words + " duration=50000"));
        EXPECT_EQ(failures_of(outcome), "") << kind.name;
        EXPECT_TRUE(kind.oracles.empty() || outcome.outcome == verdict::pass) << kind.name;
    }
}

TEST(Digest, IsTheSameWhenTheRunStopsByItself) {
    EXPECT_TRUE(engines_agree("ports=8 scheduler=islip iterations=2 load=0.6"));
}

TEST(Digest, TellsSeedsAndSchedulersApartOnTheSameArrivals) {
    const auto record = [](const std::string& words) {
        return *simulate(scenario_of("ports=5 load=0.7 warmup=0 duration=500 " + words)).run;
    };
    EXPECT_EQ(record("seed=4").digest, record("seed=4").digest);
    EXPECT_NE(record("seed=4").digest, record("seed=5").digest);
    EXPECT_NE(record("scheduler=pim").digest, record("scheduler=islip").digest);
    EXPECT_EQ(record("scheduler=pim").counts.offered, record("scheduler=islip").counts.offered);
    EXPECT_EQ(record("scheduler=pim").counts.offered, record("fabric=output").counts.offered);
}

}  // namespace
}  // namespace crosspoint::tb
