#include "tb/bands/switch_models.hpp"

#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

TEST(SwitchModels, FailNoCorrectSwitchAmongFreshSamples) {
    const char* const wanted = std::getenv("CROSSPOINT_SAMPLES");
    const unsigned count = wanted != nullptr ? std::stoul(wanted) : 3;
    unsigned confirmed = 0;
    for (const sampled_model& model : switch_models()) {
        EXPECT_EQ(model.measured.size() % sampled_model::row_width, 0U) << model.name;
        for (unsigned index = 0; index < count; ++index) {
            const result outcome = run(scenario(model.sample(index, 3)));
            EXPECT_EQ(failures_of(outcome), "") << model.name << ' ' << index;
            const metric* delay = find_metric(outcome.metrics, "delay");
            confirmed += delay != nullptr && delay->is_confirmed() ? 1 : 0;
        }
    }
    EXPECT_GE(3 * confirmed, count * switch_models().size());
}

TEST(SwitchModels, ConfirmTheRightSwitchAndFailAnother) {
    struct claim {
        std::string common, right, wrong, name;
    };
    for (const auto& [common, right, wrong, name] :
         {claim{"fabric=shared load=0.9 traffic=packets packet-length=4", "buffer=100", "buffer=50",
                "loss"},
          {"fabric=buffered-crossbar load=0.5 traffic=packets", "round-trip=1", "round-trip=3",
           "delay"},
          {"fabric=voq iterations=3", "fanout=2 load=0.25", "fanout=4 load=0.125", "delay"},
          {"fabric=fifo fanout=2", "load=0.15", "load=0.22", "delay"},
          {"fabric=butterfly radix=4 load=0.5 traffic=packets", "buffer=24", "buffer=6", "delay"},
          {"fabric=butterfly radix=4 load=0.4", "element=fifo", "element=output", "delay"}}) {
        const std::string words = "ports=16 duration=60000 " + common + ' ';
        const scenario claimed = scenario_of(words + right);
        EXPECT_TRUE(run(claimed).at(name).is_confirmed()) << common;
        EXPECT_EQ(run_as(claimed, scenario_of(words + wrong)).at(name).outcome, verdict::fail)
            << common;
    }
}

TEST(SwitchModels, LetShortPacketsPassTheirCreditsAtFullSpeed) {
    const result outcome = run(
        scenario_of("fabric=buffered-crossbar ports=8 crosspoint-buffer=4 round-trip=8 load=0.25 "
                    "traffic=packets packet-length=2 duration=100000"));
    EXPECT_EQ(failures_of(outcome), "");
    EXPECT_EQ(outcome.at("delay").outcome, verdict::pass);
}

TEST(SwitchModels, GiveNoBandToALossThatTheModelMisses) {
    const result swept = run(scenario_of(
        "fabric=shared ports=24 buffer=40 queue-limit=37 sharing=dynamic alpha=4.7 load=0.83 "
        "pattern=hotspot hotspot=3.4 duration=20000"));
    EXPECT_EQ(failures_of(swept), "");
    EXPECT_EQ(swept.at("loss").outcome, verdict::unchecked);
}

TEST(SwitchModels, GiveNoBandToFifosThatMayBeSaturated) {
    const std::string words = "fabric=fifo ports=4 arbiter=round-robin fanout=2 duration=200000 ";
    const result pressed = run(scenario_of(words + "load=0.3971"));
    EXPECT_EQ(failures_of(pressed), "");
    EXPECT_EQ(pressed.at("delay").expected.value().kind, oracle_kind::lower_bound);
    EXPECT_TRUE(run(scenario_of(words + "load=0.25")).at("delay").is_confirmed());
}

TEST(SwitchModels, GiveNoBandBeyondWhatWasSampled) {
    for (const char* words :
         {"fabric=buffered-crossbar pattern=diagonal", "fabric=buffered-crossbar ports=128",
          "fabric=buffered-crossbar arbiter=fixed-priority", "fanout=2 load=0.2 speedup=2",
          "fanout=2 load=0.2 scheduler=wavefront", "fabric=fifo fanout=2 load=0.1 traffic=packets",
          "fabric=clos route=flow-hash traffic=packets", "fabric=butterfly element=voq latency=1",
          "fabric=shared ports=128 buffer=200 load=0.8"}) {
        const result solved = solve(scenario_of(words));
        const metric* delay = find_metric(solved.metrics, "delay");
        EXPECT_FALSE(delay != nullptr && delay->expected &&
                     delay->expected->kind == oracle_kind::approximate && delay->expected->accept)
            << words;
    }
}

}  // namespace
}  // namespace crosspoint::tb
