#include <fmt/core.h>

#include "tests/tb/seeded_faults.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

const metric& of_class(const result& outcome, std::size_t number, const std::string& name) {
    for (const breakdown& table : outcome.breakdowns) {
        if (table.name == "classes") return *find_metric(table.rows.at(number).metrics, name);
    }
    throw std::out_of_range("the result has no classes");
}

// Expects exact oracles of these values, by class, which the run passes.
void expect_by_class(const std::string& words, const std::string& name,
                     const std::vector<double>& values) {
    SCOPED_TRACE(words);
    const result outcome = run(scenario_of(words + " duration=200000"));
    EXPECT_EQ(failures_of(outcome), "");
    for (std::size_t each = 0; each < values.size(); ++each) {
        const metric& found = of_class(outcome, each, name);
        ASSERT_TRUE(found.expected && found.expected->kind == oracle_kind::exact) << each;
        EXPECT_NEAR(found.expected->value, values[each], 1e-9 * values[each]);
        EXPECT_EQ(found.outcome, verdict::pass) << each << ' ' << found.reason;
    }
}

TEST(Classes, GiveTheReferenceDelaysOfStrictPriority) {
    for (const std::string fabric : {"fabric=output", "fabric=shared buffer=5000"}) {
        expect_by_class(fabric + " ports=16 load=0.9 class-shares=0.3,0.7", "delay",
                        {0.1733732876712329, 5.95248287671233});
        expect_by_class(fabric + " ports=8 load=0.85 class-shares=0.2,0.3,0.5", "delay",
                        {0.08960843373493978, 0.4792103195390256, 4.634963768115941});
    }
}

TEST(Classes, ShareAnOverloadedOutputExactly) {
    const std::string twice =
        "fabric=output ports=4 outputs=1 load=0.5 class-shares=0.05,0.55,0.4 ";
    expect_by_class(twice, "throughput", {0.1 / 4, 0.9 / 4, 0});
    for (const char* buffer : {"unlimited", "1000"}) {
        expect_by_class(twice + "service=weighted class-weights=2,2.6,1 buffer=" + buffer,
                        "throughput", {0.1 / 4, 0.65 / 4, 0.25 / 4});
    }
}

TEST(Classes, AgreeWithTheirChainAndTheirOtherOracles) {
    for (const char* words :
         {"fabric=output load=0.75 service=weighted class-weights=3,1",
          "fabric=output load=0.95 buffer=3 service=weighted class-weights=1,2",
          "fabric=output load=0.7 buffer=2 output-ready=0.8 pattern=hotspot",
          "fabric=output load=0.25 fanout=3", "fabric=output load=0.6 traffic=packets"}) {
        const result outcome =
            run(scenario_of(fmt::format("ports=6 class-shares=0.6,0.4 duration=300000 {}", words)));
        EXPECT_EQ(failures_of(outcome), "") << words;
        for (const std::size_t each : {0, 1}) {
            EXPECT_EQ(of_class(outcome, each, "delay").expected.value().kind, oracle_kind::exact);
            EXPECT_EQ(of_class(outcome, each, "delay").outcome, verdict::pass) << words;
        }
    }
}

TEST(Classes, HaveNoOracleForTheDelayOfAllIfOneIsStarved) {
    const result outcome = run(scenario_of(
        "fabric=output ports=16 outputs=1 buffer=3 load=1 class-shares=0.5,0.5 duration=9000"));
    EXPECT_EQ(failures_of(outcome), "");
    EXPECT_FALSE(outcome.at("delay").expected);
}

// The classes are drawn from streams of their own, so the law holds on the very same arrivals.
TEST(Classes, ConserveTheBacklogWhateverTheService) {
    for (const std::string fabric : {"fabric=output", "fabric=shared", "fabric=voq iterations=2"}) {
        const std::string words =
            fabric + " ports=5 load=0.8 traffic=packets warmup=0 duration=5000";
        const auto backlog = [&](const std::string& more, double queues) {
            const metric found = simulate(scenario_of(words + more)).at("queue_mean");
            return queues * found.plain.value_or(*found.simulated).value;
        };
        const std::string classes = " class-shares=0.2,0.3,0.5";
        EXPECT_NEAR(backlog(classes + " service=weighted class-weights=5,1,2.5", 3), backlog("", 1),
                    1e-9);
        if (fabric.starts_with("fabric=voq")) continue;
        EXPECT_NEAR(backlog(classes, 3), backlog("", 1), 1e-9);
    }
}

TEST(Classes, GiveTheUrgentClassAVoqSwitchOfItsOwn) {
    const result outcome = run(scenario_of(
        "ports=2 scheduler=pim buffer=2 load=1 class-shares=0.5,0.25,0.25 duration=200000"));
    const result alone = solve(scenario_of("ports=2 scheduler=pim buffer=2 load=0.5"));
    EXPECT_EQ(of_class(outcome, 0, "delay").expected->value, alone.at("delay").expected->value);
    EXPECT_EQ(of_class(outcome, 0, "delay").outcome, verdict::pass);
    EXPECT_LT(of_class(outcome, 1, "delay").simulated->value,
              of_class(outcome, 2, "delay").simulated->value);
}

TEST(Classes, AreNotBlockedByOneThatIsStalled) {
    for (const char* fabric : {"fabric=output buffer=2", "fabric=voq buffer=2",
                               "fabric=shared buffer=40 sharing=dynamic"}) {
        for (const unsigned stalled : {0U, 1U}) {
            const scenario subject = scenario_of(fmt::format(
                "{} ports=3 load=0.8 class-shares=0.5,0.5 flow-control=backpressure warmup=0 "
                "duration=20000",
                fabric));
            const result outcome = run_with_fault(subject, [&](slotted_design& design) {
                design.stall_sinks = [=](rtl::readiness& ready) {
                    for (unsigned output = 0; output < 3; ++output) ready.stall(output, stalled);
                };
            });
            for (const invariant& each : outcome.run->invariants) {
                EXPECT_TRUE(each.violation.empty() || each.name == "stability") << each.violation;
            }
            EXPECT_EQ(of_class(outcome, stalled, "throughput").simulated->value, 0);
            EXPECT_NEAR(of_class(outcome, 1 - stalled, "throughput").simulated->value, 0.4, 0.01)
                << fabric;
        }
    }
}

TEST(Classes, CatchSeededFaults) {
    for (const std::string fabric : {"fabric=output", "fabric=shared buffer=50", "fabric=voq"}) {
        const std::string words = fabric + " ports=4 load=0.95 class-shares=0.5,0.5 duration=5000 ";
        EXPECT_THAT(failures_if_built_with(words, "service=weighted"), HasSubstr("class-service"));
        EXPECT_THAT(failures_if_built_with(words + "service=weighted class-weights=2,1",
                                           "class-weights=3,1"),
                    HasSubstr("class-service"));
    }
    // Too short a turn breaks no invariant, but the chain sees it.
    EXPECT_THAT(failures_if_built_with("fabric=output ports=4 load=0.7 class-shares=0.5,0.5 "
                                       "service=weighted class-weights=3,1 duration=200000",
                                       "class-weights=2,1"),
                HasSubstr("class 0 delay"));
}

TEST(Classes, RefuseWhatTheyCannotDoByName) {
    const std::string two = "class-shares=0.5,0.5 ";
    EXPECT_THAT(refusal_of("class-shares=0.3,0.6"), HasSubstr("`class-shares` must sum to 1"));
    EXPECT_THAT(refusal_of("class-shares=0.2,0.1,0.1,0.1,0.1,0.1,0.1,0.1,0.1"),
                HasSubstr("the most is 8"));
    EXPECT_THAT(refusal_of(two + "service=weighted class-weights=1,2,3"),
                HasSubstr("`class-weights` has 3 values"));
    EXPECT_THAT(refusal_of(two + "speedup=2"), HasSubstr("`speedup` must be 1 with classes"));
    EXPECT_THAT(refusal_of(two + "latency=1"), HasSubstr("`latency` must be 0 with classes"));
    EXPECT_THAT(refusal_of(two + "fabric=fifo"), HasSubstr("`class-shares` does not apply"));
    EXPECT_THAT(refusal_of("service=strict"), HasSubstr("`service` does not apply"));
}

}  // namespace
}  // namespace crosspoint::tb
