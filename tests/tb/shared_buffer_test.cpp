#include <fmt/core.h>

#include "tests/tb/seeded_faults.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

// From an independent simulator: the delay and the loss, each with its standard error.
TEST(SharedBuffer, AgreesWithTheReferenceSimulations) {
    struct reference {
        std::string words;
        double delay, delay_error, loss, loss_error;
    };
    const std::string even = "ports=16 buffer=64 load=0.9 sharing=";
    const std::string hot = "ports=8 buffer=48 load=0.7 pattern=hotspot hotspot=3 sharing=";
    const std::string packets = " sharing=dynamic alpha=0.5 traffic=packets packet-length=";
    for (const reference& each : std::vector<reference>{
             {even + "complete", 3.828983, 0.00246, 0.006853305, 5.45e-05},
             {even + "dynamic", 3.425442, 0.0013, 0.006707167, 2.94e-05},
             {even + "push-out", 3.727388, 0.00207, 0.003619768, 2.87e-05},
             {hot + "complete", 10.79765, 0.00184, 0.2091135, 0.000115},
             {hot + "dynamic", 5.149565, 0.000718, 0.1215317, 8.19e-05},
             {hot + "push-out", 9.610292, 0.00106, 0.1214307, 6.93e-05},
             {"ports=32 buffer=400 load=0.6 pattern=hotspot hotspot=4" + packets + '6', 11.4841,
              0.00842, 0.06234843, 0.000203},
             {"ports=16 buffer=256 load=0.7" + packets + '8', 12.3966, 0.0122, 0.01801662,
              0.000131}}) {
        SCOPED_TRACE(each.words);
        const result outcome = run(scenario_of("fabric=shared duration=200000 " + each.words));
        EXPECT_EQ(failures_of(outcome), "");
        EXPECT_TRUE(agrees(outcome, "delay", each.delay, each.delay_error));
        EXPECT_TRUE(agrees(outcome, "loss", each.loss, each.loss_error));
    }
}

TEST(SharedBuffer, AgreesWithItsChain) {
    for (const char* words :
         {"ports=4 buffer=6 load=0.8", "ports=4 buffer=6 load=0.8 sharing=dynamic alpha=0.5",
          "ports=5 outputs=3 buffer=9 load=0.9 sharing=push-out pattern=hotspot",
          "ports=3 buffer=7 queue-limit=4 load=0.9 pattern=diagonal sharing=push-out",
          "ports=3 buffer=8 load=0.6 output-ready=0.7 sharing=dynamic",
          "ports=70 buffer=3 load=0.2"}) {
        const result outcome =
            run(scenario_of(fmt::format("fabric=shared duration=300000 {}", words)));
        EXPECT_EQ(failures_of(outcome), "") << words;
        for (const char* name : {"delay", "loss"}) {
            EXPECT_EQ(outcome.at(name).expected.value().kind, oracle_kind::exact) << words;
            EXPECT_EQ(outcome.at(name).outcome, verdict::pass) << words;
        }
    }
}

TEST(SharedBuffer, IsTheOutputQueuedSwitchCellForCellWhenOnlyItsLimitBinds) {
    for (const std::string words : {"ports=1 load=1 output-ready=0.9", "ports=7 load=0.95",
                                    "ports=70 outputs=9 traffic=packets load=0.12"}) {
        const auto digest = [&](const std::string& more) {
            return simulate(scenario_of((words + " warmup=0 duration=4000 ").append(more)))
                .run->digest;
        };
        const std::uint64_t separate = digest("fabric=output buffer=4");
        EXPECT_EQ(digest("fabric=shared buffer=36 queue-limit=4"), separate) << words;
        EXPECT_EQ(digest("fabric=shared buffer=99 queue-limit=4 sharing=dynamic"), separate);
        EXPECT_NE(digest("fabric=shared buffer=3 queue-limit=4"), separate) << words;
    }
    EXPECT_EQ(
        solve(scenario_of("fabric=shared buffer=64 queue-limit=4")).at("loss").expected->value,
        solve(scenario_of("fabric=output buffer=4")).at("loss").expected->value);
}

TEST(SharedBuffer, HoldsOverloadedQueuesAtTheDynamicLimit) {
    for (const int overloaded : {1, 2, 4}) {
        const result outcome = run(scenario_of(fmt::format(
            "fabric=shared outputs={} buffer=900 sharing=dynamic alpha=2 load=0.6 duration=20000",
            overloaded)));
        const double limit = 2.0 * 900 / (1 + 2 * overloaded);
        EXPECT_DOUBLE_EQ(outcome.figures.at("threshold_limit"), limit);
        EXPECT_NEAR(outcome.at("queue_mean").simulated->value, limit, 1);  // Cells are whole.
    }
}

TEST(SharedBuffer, CatchesSeededFaults) {
    const std::string words = "fabric=shared ports=6 buffer=30 load=0.97 duration=20000 ";
    EXPECT_THAT(failures_if_built_with(words, "buffer=31"), HasSubstr("pool-size"));
    EXPECT_THAT(failures_if_built_with(words, "buffer=29"), HasSubstr("admission"));
    EXPECT_THAT(failures_if_built_with(words + "queue-limit=7", "queue-limit=8"),
                HasSubstr("past its limit"));
    EXPECT_THAT(failures_if_built_with(words + "sharing=dynamic", "alpha=1.5"),
                HasSubstr("past its threshold"));
    EXPECT_THAT(failures_if_built_with(words + "sharing=dynamic", "alpha=0.9"),
                HasSubstr("admission"));
    EXPECT_THAT(failures_if_built_with(words + "sharing=push-out", "sharing=complete"),
                HasSubstr("admission"));
    EXPECT_THAT(failures_if_misled(words, [](auto&, rtl::readiness& ready) { ready.stall(2); }),
                HasSubstr("work-conserving"));
}

TEST(SharedBuffer, RefusesWhatItCannotDoByName) {
    const std::string lossless = "fabric=shared flow-control=backpressure ";
    EXPECT_THAT(refusal_of(lossless + "sharing=push-out"), HasSubstr("`sharing`"));
    EXPECT_THAT(refusal_of(lossless + "round-trip=2"), HasSubstr("`round-trip`"));
    EXPECT_THAT(refusal_of("fabric=shared alpha=2"), HasSubstr("`alpha` does not apply"));
    EXPECT_THAT(refusal_of("fabric=shared sharing=dynamic alpha=0"), HasSubstr("`alpha`"));
}

}  // namespace
}  // namespace crosspoint::tb
