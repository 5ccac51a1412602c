#include <fmt/core.h>

#include "tests/tb/seeded_faults.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

void expect_confirmed(const std::string& words, const std::string& name, double value) {
    SCOPED_TRACE(words);
    const result outcome = run(scenario_of(words + " duration=200000"));
    EXPECT_EQ(failures_of(outcome), "");
    EXPECT_NEAR(outcome.at(name).expected.value().value, value, 1e-9 * value);
    EXPECT_TRUE(outcome.at(name).is_confirmed());
}

TEST(Multicast, GivesTheReferenceSaturationOfFifos) {
    for (const std::string words : {"traffic=saturated", "load=0.9",
                                    "traffic=saturated buffer=1 flow-control=backpressure"}) {
        expect_confirmed("fabric=fifo fanout=2 ports=3 " + words, "throughput", 0.8632099352039622);
        expect_confirmed("fabric=fifo fanout=2 ports=2 outputs=4 " + words, "throughput",
                         1.3448275862068977);
    }
}

// Karol, Hluchyj and Morgan's delay at the load of the copies.
TEST(Multicast, MakesEachOutputAQueueOfItsCopies) {
    for (const std::string fabric : {"fabric=output", "fabric=shared buffer=3000"}) {
        const std::string words = fabric + " ports=5 outputs=70 fanout=14 load=0.7";
        expect_confirmed(words, "delay", 0.8 * 0.7 / (2 * 0.3));
    }
    expect_confirmed("fabric=output ports=4 fanout=4 buffer=0 load=0.5", "loss",
                     1 - (1 - 1.0 / 16) / 2);
}

// All the queues of a broadcast are alike, so a pool that stores once acts as one of them.
TEST(Multicast, TakesOnePlaceInASharedBuffer) {
    const std::string words = " ports=6 fanout=6 buffer=5 load=0.16";
    const result separate = solve(scenario_of("fabric=output" + words));
    for (const std::string sharing : {"complete", "push-out"}) {
        const result shared =
            run(scenario_of(("fabric=shared duration=200000 sharing=" + sharing).append(words)));
        EXPECT_EQ(failures_of(shared), "");
        EXPECT_TRUE(agrees(shared, "loss", separate.at("loss").expected->value)) << sharing;
    }
}

// With one input, nothing but the copying holds a cell back: (f - 1) / (2 (1 - f p)).
TEST(Multicast, IsCopiedAtTheInputOfAVoqSwitch) {
    const result outcome = run(scenario_of("ports=1 outputs=5 fanout=3 load=0.25 duration=200000"));
    EXPECT_DOUBLE_EQ(outcome.at("delay").expected->value, 4);
    EXPECT_TRUE(agrees(outcome, "delay", 4));
    EXPECT_TRUE(agrees(outcome, "throughput", 0.75));
    EXPECT_EQ(outcome.run->counts.offered % 3, 0U);
}

// All outputs hold the same cells, so one rare slot counts as 70, and a short run may see none.
TEST(Multicast, CountsTheCopiesOfARareEventAsOne) {
    const std::string words =
        "fabric=output ports=16 outputs=70 fanout=70 buffer=4 load=0.35 duration=1500 warmup=100 ";
    for (int seed = 1; seed <= 6; ++seed)
        EXPECT_EQ(failures_of(run(scenario_of(fmt::format("{}seed={}", words, seed)))), "") << seed;
    const std::string smaller = "fabric=output ports=16 outputs=70 fanout=70 buffer=3 load=0.35 ";
    EXPECT_EQ(
        run_as(scenario_of(words), scenario_of(smaller + "duration=1500")).at("delay").outcome,
        verdict::fail);

    // A loss that was never seen is no rarer for being counted in copies.
    const auto unseen_loss = [](const std::string& shape) {
        const std::string common = "fabric=output ports=4 buffer=50 load=0.1 duration=5000 ";
        return simulate(scenario_of(common + shape)).at("loss").simulated.value().confidence.high;
    };
    EXPECT_NEAR(unseen_loss("outputs=9 fanout=9") / unseen_loss("outputs=1"), 1, 0.1);
}

// Its mean delay is 291,642 slots.
TEST(Multicast, DoesNotJudgeAStarvedClassByItsLuckiestCells) {
    const result outcome = run(scenario_of(
        "seed=5061 ports=4 fabric=shared queue-limit=2 load=0.8 fanout=3 duration=16666 "
        "class-shares=0.1,0.1,0.1,0.1,0.1,0.1,0.2,0.2"));
    EXPECT_EQ(failures_of(outcome), "");
}

TEST(Multicast, GivesAUsersRoundRobinTheDigestOfOurs) {
    const std::string words = "fabric=fifo ports=5 fanout=2 load=0.3 warmup=0 duration=500 ";
    const std::string own = words + "arbiter-file=examples/rtl/round_robin_arbiter.toml";
    EXPECT_EQ(simulate(scenario_of(own)).run->digest,
              simulate(scenario_of(words + "arbiter=round-robin")).run->digest);
    EXPECT_TRUE(engines_agree(own));
}

TEST(Multicast, GivesAUsersSchedulerTheDigestOfOursWithClassesToo) {
    for (const char* shape : {"fanout=2", "class-shares=0.3,0.7",
                              "fanout=3 class-shares=0.5,0.5 service=weighted buffer=2"}) {
        const std::string words = fmt::format("ports=4 load=0.3 warmup=0 duration=500 {} ", shape);
        const std::string own = words + "scheduler-file=examples/rtl/islip.toml";
        EXPECT_EQ(simulate(scenario_of(own)).run->digest,
                  simulate(scenario_of(words + "scheduler=islip")).run->digest);
        EXPECT_TRUE(engines_agree(own));
    }
}

TEST(Multicast, CatchesSeededFaults) {
    const std::string fifos = "fabric=fifo ports=4 fanout=2 buffer=3 load=0.45 duration=5000";
    EXPECT_THAT(failures_if_built_with(fifos, "buffer=2"), HasSubstr("whole-cells"));
    EXPECT_THAT(failures_if_built_with(fifos, "buffer=4"), HasSubstr("whole-cells"));
    EXPECT_THAT(failures_if_misled(fifos, [](auto&, rtl::readiness& ready) { ready.stall(1); }),
                HasSubstr("fanout-splitting"));
    // Queues by output let a later cell's copy pass the head.
    const auto as_voqs = [](slotted_design& design) {
        const scenario other = scenario_of("ports=4 fanout=2");
        design.hardware = fabric_of(other).slotted(other).hardware;
    };
    EXPECT_THAT(
        failures_of(run_with_fault(scenario_of(fifos + " buffer=unlimited load=0.2"), as_voqs)),
        testing::AnyOf(HasSubstr("head-first"), HasSubstr("fanout-splitting")));

    const std::string pool = "fabric=shared ports=4 fanout=3 buffer=6 load=0.3 duration=5000";
    EXPECT_THAT(failures_if_built_with(pool, "fanout=1"), HasSubstr("admission"));
    const auto lose_a_copy = [](rtl::cell_list& offers, auto&) {
        if (!offers.empty() && offers[0].arrival_slot() % 1000 < 9) offers.close(offers.end() - 1);
    };
    for (const std::string fabric : {"fabric=output", "fabric=voq"}) {
        EXPECT_THAT(
            failures_if_misled(fabric + " ports=4 fanout=2 load=0.2 duration=5000", lose_a_copy),
            HasSubstr("conservation"));
    }
}

TEST(Multicast, RefusesWhatItCannotDoByName) {
    EXPECT_THAT(refusal_of("ports=4 fanout=5"), HasSubstr("`fanout` must be at most"));
    EXPECT_THAT(refusal_of("fanout=2 pattern=hotspot"), HasSubstr("`pattern` = uniform"));
    EXPECT_THAT(refusal_of("fanout=2 fabric=fifo speedup=2"), HasSubstr("`speedup` must be 1"));
    EXPECT_THAT(refusal_of("fanout=2 fabric=mctg"), HasSubstr("`fanout` does not apply"));
}

}  // namespace
}  // namespace crosspoint::tb
