// The elements inside stages: their wide form, and their own invariants.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

#include "rtl_models/stages/staged_fabric.hpp"
#include "tb/fabrics/staged.hpp"
#include "tb/run.hpp"
#include "tb/slotted/design.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;
using stage_change = std::function<void(rtl::staged_parameters&)>;

result run_altered(const std::string& words, const stage_change& alter) {
    const scenario subject = scenario_of(words);
    return run(subject, *make_simulation(subject, staged_design(subject, alter)), {});
}

std::string drawn_with_wide_elements(unsigned number) {
    traffic::random_stream stream(number, "wide-stages", 0);
    const auto pick = [&](const std::vector<std::string>& choices) {
        return choices[stream.below(static_cast<unsigned>(choices.size()))] + ' ';
    };
    std::string words;
    if (stream.below(2) == 0) {
        words = "fabric=butterfly " + pick({"ports=2", "ports=16", "ports=27 radix=3",
                                            "ports=64 radix=64", "ports=81 radix=9"});
    } else {
        words = "fabric=clos " + pick({"ports=1 radix=1", "ports=5 radix=1", "ports=6 radix=2",
                                       "ports=15 radix=5", "ports=70 radix=7"});
        words += pick({"route=random", "route=round-robin", "route=flow-hash"});
    }
    if (stream.below(2) == 0) {
        words += pick({"", "buffer=0", "buffer=1", "buffer=5"});
    } else {
        words += pick({"element=fifo", "element=fifo arbiter=round-robin"});
        words += pick({"", "buffer=1", "buffer=2", "buffer=5"});
    }
    words += pick({"", "flow-control=backpressure", "flow-control=backpressure round-trip=3"});
    words += pick({"", "output-ready=0.7"});
    words += pick({"load=0.2", "load=0.5", "load=0.9", "traffic=saturated",
                   "traffic=packets load=0.4", "load=0.4 pattern=diagonal"});
    return words + fmt::format("warmup=0 duration=300 seed={}", number);
}

std::vector<double> figures_of_stages(const result& outcome) {
    std::vector<double> figures;
    for (const breakdown& table : outcome.breakdowns) {
        if (table.name != "stages") continue;
        for (const breakdown::row& row : table.rows) {
            for (const metric& each : row.metrics)
                figures.push_back(each.simulated ? each.simulated->value : -1);
        }
    }
    return figures;
}

TEST(WideStages, EqualTheirElementsOverDrawnScenarios) {
    const char* const asked = std::getenv("CROSSPOINT_SCENARIOS");
    for (unsigned number = 0; number < (asked == nullptr ? 150 : std::stoul(asked)); ++number) {
        const std::string words = drawn_with_wide_elements(number);
        SCOPED_TRACE(words);
        const result wide =
            run_altered(words, [](rtl::staged_parameters& kept) { EXPECT_TRUE(kept.wide); });
        const result apart =
            run_altered(words, [](rtl::staged_parameters& each) { each.wide.reset(); });
        EXPECT_EQ(failures_of(wide) + failures_of(apart), "");
        EXPECT_EQ(wide.run->digest, apart.run->digest);
        EXPECT_EQ(wide.run->counts.queued, apart.run->counts.queued);
        EXPECT_THAT(figures_of_stages(wide), testing::Not(testing::IsEmpty()));
        EXPECT_EQ(figures_of_stages(wide), figures_of_stages(apart));
    }
}

TEST(WideStages, AreNotUsedForElementsThatTheyDoNotEqual) {
    for (const std::string words :
         {"element=voq", "element=fifo speedup=2", "element=fifo arbiter=matrix",
          "element=fifo ports=130 radix=2"}) {
        staged_design(scenario_of("fabric=clos " + words),
                      [&](rtl::staged_parameters& given) { EXPECT_FALSE(given.wide) << words; });
    }
}

const std::string small_butterfly = "fabric=butterfly ports=8 load=0.8 warmup=0 duration=400 ";

// Builds element 2 of stage 1 as `change` makes it of the switch that `words` describe.
stage_change with_one_element(
    const std::string& words,
    const std::function<rtl::circuit(rtl::circuit)>& change = std::identity{}) {
    return [=](rtl::staged_parameters& given) {
        const scenario other = scenario_of("ports=2 " + words);
        given.wide.reset();
        given.element = [right = given.element,
                         wrong = change(fabric_of(other).slotted(other).hardware)](
                            unsigned stage, unsigned number) {
            return stage == 1 && number == 2 ? wrong : right(stage, number);
        };
    };
}

TEST(ElementInvariants, NameTheOneElementThatIsFaulty) {
    struct seeded {
        std::string element, keys, fault, broken;
    };
    for (const auto& [element, keys, fault, broken] : std::vector<seeded>{
             {"output", "buffer=2", "buffer=1", "buffer-size"},
             {"voq", "buffer=1", "buffer=2", "buffer-size"},
             {"fifo", "buffer=2 flow-control=backpressure", "round-trip=2", "credits"},
             {"output", "buffer=1 flow-control=backpressure", "buffer=2", "credits"},
             {"shared", "buffer=2", "buffer=3", "pool-size"},
             {"shared", "buffer=3", "sharing=dynamic", "admission"},
             {"load-balanced", "buffer=2", "buffer=1", "buffer-size"}}) {
        for (const std::string engine : {"fast", "systemc"}) {
            const std::string whole =
                fmt::format("{}engine={} element={} {}", small_butterfly, engine, element, keys);
            const std::string right = fmt::format("fabric={} {} ", element, keys);
            EXPECT_EQ(failures_of(run_altered(whole, with_one_element(right))), "") << whole;
            EXPECT_THAT(failures_of(run_altered(whole, with_one_element(right + fault))),
                        HasSubstr(fmt::format("element-{}: stage 1, element 2, slot ", broken)))
                << whole;
        }
    }
}

TEST(ElementInvariants, CatchAnElementThatIgnoresTheNextStage) {
    const std::string keys = "buffer=1 flow-control=backpressure";
    const auto deafened = [](const rtl::circuit& element) {
        rtl::circuit deaf;
        deaf.set_outputs(deaf.include("", element, rtl::circuit::offers, rtl::circuit::all_ready));
        return deaf;
    };
    EXPECT_THAT(failures_of(run_altered(small_butterfly + keys,
                                        with_one_element("fabric=output " + keys, deafened))),
                HasSubstr("element-sink-ready: stage 1, element 2, slot "));
}

TEST(ElementInvariants, HoldWideStagesToo) {
    const auto roomier = [](rtl::staged_parameters& given) { given.wide->buffer = 3; };
    const auto slower = [](rtl::staged_parameters& given) { given.wide->round_trip = 2; };
    for (const std::string element : {"element=output buffer=2", "element=fifo buffer=2"}) {
        const std::string words = small_butterfly + element;
        EXPECT_THAT(failures_of(run_altered(words, roomier)), HasSubstr("element-buffer-size: "));
        EXPECT_THAT(failures_of(run_altered(words + " flow-control=backpressure", slower)),
                    HasSubstr("element-credits: "));
    }
}

}  // namespace
}  // namespace crosspoint::tb
