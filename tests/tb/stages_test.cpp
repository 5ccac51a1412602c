#include <gmock/gmock.h>

#include <set>

#include "rtl_models/fabrics/fabrics.hpp"
#include "rtl_models/stages/staged_fabric.hpp"
#include "tb/slotted/design.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::Contains;
using testing::HasSubstr;

const breakdown& stages_of(const result& outcome) {
    return *std::find_if(outcome.breakdowns.begin(), outcome.breakdowns.end(),
                         [](const breakdown& each) { return each.name == "stages"; });
}

TEST(Stages, EveryPathLeadsToItsDestination) {
    for (const rtl::topology& stages :
         {rtl::butterfly_topology(2, 2), rtl::butterfly_topology(81, 3),
          rtl::butterfly_topology(32, 2), rtl::clos_topology(1, 1), rtl::clos_topology(15, 3),
          rtl::clos_topology(15, 5)}) {
        const auto ports = static_cast<unsigned>(stages.front().leads_to.size());
        for (unsigned pair = 0; pair < ports * ports; ++pair) {
            std::set<unsigned> lines{pair / ports};
            for (const rtl::stage_layout& stage : stages) {
                for (const unsigned line : std::exchange(lines, {})) {
                    for (unsigned output = 0; output < stage.width; ++output) {
                        if (stage.output_for.empty() || stage.output_for[pair % ports] == output)
                            lines.insert(stage.leads_to[line - line % stage.width + output]);
                    }
                }
            }
            ASSERT_THAT(lines, testing::ElementsAre(pair % ports));
        }
    }
}

TEST(Stages, AnUnbufferedButterflyFollowsPatel) {
    const auto carried = [](const std::string& words) {
        return solve(scenario_of("fabric=butterfly buffer=0 " + words))
            .at("throughput")
            .expected->value;
    };
    EXPECT_NEAR(carried("ports=8 load=1"), 0.51654052734375, 1e-12);
    EXPECT_NEAR(carried("ports=64 load=0.5"), 0.27328362916020366, 1e-12);
    for (const std::string words :
         {"ports=8 load=1", "ports=27 radix=3 load=0.7 pattern=hotspot",
          "ports=16 load=0.9 pattern=diagonal",
          "ports=8 input-loads=1,0.2,0,0.9,0.5,0.5,1,0.1 pattern=unbalanced"}) {
        const result outcome = run(scenario_of("fabric=butterfly buffer=0 " + words));
        EXPECT_EQ(outcome.outcome, verdict::pass) << words << failures_of(outcome);
        EXPECT_THAT(outcome.confirmed(), Contains("loss"));
    }
}

TEST(Stages, TheFirstStageIsItsElementAndTheStagesAddUp) {
    for (const std::string fabric : {"butterfly", "clos"}) {
        const result outcome = run(scenario_of("ports=16 radix=4 load=0.8 fabric=" + fabric));
        EXPECT_EQ(outcome.outcome, verdict::pass) << failures_of(outcome);
        EXPECT_THAT(outcome.confirmed(), Contains("delay"));
        const metric& first = *find_metric(stages_of(outcome).rows.front().metrics, "delay");
        EXPECT_NEAR(first.expected->value, (1 - 0.25) * 0.8 / (2 * 0.2), 1e-9);
    }
    const result waiting = simulate(scenario_of(
        "fabric=butterfly ports=8 load=0.5 buffer=1 flow-control=backpressure duration=50000"
        " controls=off"));
    double delay = waiting.at("source_wait").simulated->value;
    for (const breakdown::row& row : stages_of(waiting).rows)
        delay += find_metric(row.metrics, "delay")->simulated->value;
    // Only the few cells that are under way at either end of the run can differ.
    EXPECT_NEAR(delay, waiting.at("delay").simulated->value, 1e-3);
}

TEST(Stages, AnyElementGivesOneDigestDroppingOrWaiting) {
    for (const std::string fabric :
         {"butterfly ports=8", "clos ports=6 radix=2", "clos ports=4 radix=2 route=round-robin"}) {
        const std::string keys =
            "load=0.8 buffer=2 warmup=0 duration=600 fabric=" + fabric + " element=";
        EXPECT_TRUE(engines_agree(keys + "load-balanced"));
        for (const std::string element :
             {"output", "shared sharing=dynamic", "fifo", "voq scheduler=iocf",
              "voq speedup=2 output-buffer=1", "voq latency=1", "bifurcated queues=1",
              "buffered-crossbar round-trip=2"}) {
            EXPECT_TRUE(engines_agree(keys + element));
            EXPECT_TRUE(
                engines_agree(keys + element + " flow-control=backpressure output-ready=0.8"));
        }
    }
}

TEST(Stages, OnlyRoutesByCellReorder) {
    const auto reordering = [](const std::string& route) {
        const std::string keys =
            "fabric=clos load=0.5 traffic=packets packet-length=4 duration=3000";
        return simulate(scenario_of(keys + " route=" + route)).at("reordering").simulated->value;
    };
    EXPECT_GT(reordering("random"), 0.01);
    EXPECT_GT(reordering("round-robin"), 0.01);
    EXPECT_EQ(reordering("flow-hash"), 0);
}

TEST(Stages, AnInnerLineCanBeOverloadedThoughNoPortIs) {
    // Neighbouring inputs want neighbouring outputs, which lie behind one line.
    EXPECT_EQ(solve(scenario_of("fabric=butterfly ports=16 load=0.6 pattern=diagonal")).stable,
              false);
    EXPECT_EQ(solve(scenario_of("fabric=clos ports=16 load=0.6 pattern=diagonal")).stable, true);
}

TEST(Stages, SeededFaultsAreCaught) {
    const scenario claimed =
        scenario_of("fabric=butterfly ports=8 buffer=0 load=0.8 duration=20000");
    const auto failures = [&](const std::function<void(rtl::staged_parameters&)>& change) {
        return failures_of(run_with_fault(claimed, [&](slotted_design& design) {
            rtl::staged_parameters faulty{
                rtl::butterfly_topology(8, 2), [](unsigned stage, unsigned at) {
                    return rtl::output_queued_circuit(
                        {.size = {2, 2}, .buffer = 0, .seed = 8 * stage + at});
                }};
            change(faulty);
            design.hardware = rtl::staged_circuit(faulty, std::make_shared<rtl::stage_probe>());
            design.observers.clear();
        }));
    };
    EXPECT_EQ(failures([](rtl::staged_parameters& /*same*/) {}), "");
    EXPECT_THAT(failures([](rtl::staged_parameters& crossed) {
                    std::swap(crossed.stages[0].leads_to[0], crossed.stages[0].leads_to[1]);
                }),
                HasSubstr("conservation"));
    EXPECT_THAT(failures([](rtl::staged_parameters& roomy) {
                    roomy.element = [](unsigned stage, unsigned /*at*/) {
                        return rtl::output_queued_circuit({.size = {2, 2}, .buffer = stage / 2});
                    };
                }),
                HasSubstr("throughput"));
}

TEST(Stages, ShapesThatCannotBeBuiltAreRefusedByName) {
    EXPECT_THAT(refusal_of("fabric=butterfly ports=12"),
                HasSubstr("`ports` must be a power of `radix`"));
    EXPECT_THAT(refusal_of("fabric=clos ports=10"),
                HasSubstr("`ports` must be a multiple of `radix`"));
    EXPECT_THAT(refusal_of("fabric=clos outputs=4"), HasSubstr("`outputs` must equal `ports`"));
    EXPECT_THAT(refusal_of("fabric=clos element=mctg"), HasSubstr("`element`"));
    EXPECT_THAT(refusal_of("fabric=clos element=bifurcated queues=3"),
                HasSubstr("`element` of 4 ports"));
    EXPECT_THAT(refusal_of("fabric=clos scheduler=islip"), HasSubstr("`scheduler` does not apply"));
}

}  // namespace
}  // namespace crosspoint::tb
