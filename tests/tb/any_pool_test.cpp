// Draws shared buffers, classes and multicast together, which `any_scenario_test` seldom does.
// CROSSPOINT_SCENARIOS sets how many; they are numbered from CROSSPOINT_FIRST_SCENARIO.

#include <crosspoint/traffic/random_stream.hpp>

#include <fmt/core.h>

#include <cstdlib>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

std::string draw_pool_words(unsigned number) {
    traffic::random_stream stream(number, "any-pool", 0);
    const auto pick = [&](const std::vector<std::string>& choices) {
        return choices[stream.below(static_cast<unsigned>(choices.size()))];
    };
    std::string words = fmt::format("seed={} ports={}", number,
                                    pick({"1", "2", "3", "4", "4", "5", "8", "16", "66"}));
    // Each group is left out if it does not go with those before.
    const std::vector<std::vector<std::string>> groups{
        {"fabric=shared buffer=0", "fabric=shared buffer=3", "fabric=shared buffer=8",
         "fabric=shared buffer=40", "fabric=shared buffer=300", "fabric=shared", "fabric=output",
         "fabric=output", "fabric=output buffer=0", "fabric=output buffer=3", "fabric=voq",
         "fabric=voq buffer=2", "fabric=fifo fanout=2 outputs=3",
         "fabric=fifo fanout=3 outputs=5 buffer=2"},
        {"", "", "", "outputs=1", "outputs=3", "outputs=7"},
        {"", "sharing=push-out", "sharing=dynamic", "sharing=dynamic alpha=0.3"},
        {"", "", "queue-limit=0", "queue-limit=2", "queue-limit=6"},
        {"", "", "", "", "", "traffic=packets", "traffic=packets packet-length=2",
         "traffic=saturated", "traffic=periodic frame=9", "traffic=self-similar"},
        {"load=0", "load=0.1", "load=0.25", "load=0.4", "load=0.6", "load=0.8", "load=0.95",
         "load=1"},
        {"", "", "class-shares=1", "class-shares=0.5,0.5", "class-shares=0.2,0.8",
         "class-shares=0.3,0,0.7", "class-shares=0.1,0.1,0.1,0.1,0.1,0.1,0.2,0.2"},
        {"", "", "service=weighted", "service=weighted class-weights=1,3",
         "service=weighted class-weights=2.5,1,4"},
        {"", "", "", "fanout=2", "fanout=3"},
        {"", "", "pattern=hotspot", "pattern=diagonal", "pattern=unbalanced"},
        {"", "", "flow-control=backpressure", "flow-control=backpressure round-trip=3"},
        {"", "", "", "output-ready=0.7"},
        {"", "scheduler=islip iterations=2", "scheduler=ilqf", "scheduler=iocf", "scheduler=serena",
         "scheduler=wavefront", "arbiter=round-robin", "arbiter=matrix", "speedup=2"}};
    for (const std::vector<std::string>& group : groups) {
        const std::string wider = words + ' ' + pick(group);
        if (refusal_of(wider).empty()) words = wider;
    }
    return words;
}

TEST(AnyPool, RunsOnBothEnginesWithoutAFalseFailure) {
    const auto setting = [](const char* name, unsigned fallback) {
        const char* text = std::getenv(name);
        return text == nullptr ? fallback : static_cast<unsigned>(std::stoul(text));
    };
    const unsigned first = setting("CROSSPOINT_FIRST_SCENARIO", 1);
    for (unsigned number = first; number < first + setting("CROSSPOINT_SCENARIOS", 120); ++number) {
        const std::string words = draw_pool_words(number);
        SCOPED_TRACE(words);
        const unsigned slots = 200'000 / (scenario_of(words).count("ports") + 8);
        EXPECT_EQ(failures_of(run(scenario_of(fmt::format("{} duration={}", words, slots)))), "");
        EXPECT_TRUE(engines_agree(words + " warmup=0 duration=200"));
    }
}

}  // namespace
}  // namespace crosspoint::tb
