#include <fmt/core.h>
#include <gmock/gmock.h>

#include "rtl_models/schedulers/registry.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

std::string under(const rtl::scheduler_kind& kind, const char* words, const char* more) {
    return fmt::format("scheduler={} {} {}", kind.name, words, more);
}

TEST(schedulers, give_one_digest_on_both_engines) {
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        for (const char* words :
             {"ports=5 load=0.8", "ports=3 outputs=4 latency=2 buffer=3", "ports=3 speedup=1.5"}) {
            EXPECT_TRUE(engines_agree(under(kind, words, "warmup=0 duration=300"))) << kind.name;
        }
    }
    EXPECT_TRUE(engines_agree("fabric=fifo ports=5 arbiter=matrix warmup=0 duration=300"));
}

TEST(schedulers, meet_their_saturation_throughput_with_and_without_a_pipeline) {
    int known = 0;
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        if (kind.saturates == rtl::saturation::unknown) continue;
        ++known;
        for (const char* words : {"ports=5", "ports=5 outputs=3 latency=3"}) {
            const result outcome =
                run(scenario_of(under(kind, words, "traffic=saturated duration=10000")));
            EXPECT_EQ(outcome.at("throughput").outcome, verdict::pass) << kind.name << ' ' << words;
            EXPECT_EQ(failures_of(outcome), "");
        }
    }
    EXPECT_GE(known, 14);
}

// Under diagonal traffic, iSLIP carries no more than about 0.85.
TEST(schedulers, that_weigh_queues_carry_what_simple_ones_cannot) {
    const std::string words = "ports=8 pattern=diagonal load=0.93 duration=60000 scheduler=";
    int claimed = 0;
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        if (!kind.carries_any_load) continue;
        ++claimed;
        const std::string name(kind.name);
        const result outcome = run(scenario_of(words + name));
        EXPECT_EQ(outcome.stable, true) << name;
        EXPECT_TRUE(agrees(outcome, "throughput", 0.93)) << name;
    }
    EXPECT_GE(claimed, 4);
    EXPECT_EQ(run(scenario_of(words + "islip iterations=3")).stable, false);
}

TEST(schedulers, add_their_latency_to_a_cell_that_meets_no_other) {
    const result outcome = simulate(scenario_of("ports=1 load=0.6 latency=3 duration=5000"));
    EXPECT_EQ(outcome.at("delay").simulated.value_or(estimate{}).value, 3);
}

TEST(schedulers, share_an_output_by_weight) {
    const result outcome =
        run(scenario_of("fabric=fifo ports=3 outputs=1 arbiter=weighted-round-robin weights=1,2,5 "
                        "traffic=saturated duration=8000"));
    EXPECT_EQ(outcome.at("throughput").outcome, verdict::pass);
    const auto& inputs = outcome.breakdowns.front().rows;
    for (const auto& [input, eighths] : {std::pair{0, 1}, {1, 2}, {2, 5}}) {
        const metric& carried = *find_metric(inputs[input].metrics, "throughput");
        EXPECT_NEAR(carried.simulated.value_or(estimate{}).value, eighths / 8.0, 1e-3);
    }
    EXPECT_THAT(refusal_of("scheduler=weighted-round-robin weights=1.5"),
                testing::HasSubstr("whole"));
}

}  // namespace
}  // namespace crosspoint::tb
