// Switches that are overloaded in part, or whose outcome depends on how they start.

#include <gmock/gmock.h>

#include <cmath>
#include <string>
#include <vector>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> overloaded_in(const result& outcome) {
    std::vector<std::string> labels;
    for (const overloaded_part& part : outcome.overloaded) labels.push_back(part.label());
    return labels;
}

const std::optional<estimate>& delay_of(const result& outcome, std::size_t table,
                                        std::size_t port) {
    return find_metric(outcome.breakdowns.at(table).rows.at(port).metrics, "delay")->simulated;
}

TEST(Overload, OfOneOutputIsFoundAndNamed) {
    for (const std::string length : {"", " duration=100000"}) {
        const result outcome = run(scenario_of("ports=32 pattern=hotspot load=0.45" + length));
        EXPECT_EQ(outcome.stable, false);
        EXPECT_EQ(find_metric(outcome.metrics, "delay"), nullptr);
        ASSERT_THAT(overloaded_in(outcome), ElementsAre("output 0"));
        EXPECT_NEAR(outcome.overloaded[0].offered, 0.873, 0.02);
        EXPECT_NEAR(outcome.overloaded[0].carried, 0.775, 0.01);
        EXPECT_THAT(outcome.notes, Contains(HasSubstr("output 0 is offered 0.8")));
        EXPECT_FALSE(delay_of(outcome, 1, 0));
        EXPECT_NEAR(delay_of(outcome, 1, 7)->value, outcome.at("stable_delay").simulated->value,
                    0.1);
    }
}

// Output queues do not meet, so each of the others has its exact delay: (N - 1) / N p / (2 (1 -
// p)).
TEST(Overload, LeavesTheOtherOutputsTheirOwnDelay) {
    for (const unsigned ports : {5, 300}) {
        const double load = 0.6 * 4 * (ports + 3) / (4 * ports);
        const result outcome = run(
            scenario_of("fabric=output pattern=hotspot hotspot=4 ports=" + std::to_string(ports) +
                        " load=" + std::to_string(load)));
        EXPECT_THAT(overloaded_in(outcome), Contains("output 0")) << ports;
        EXPECT_TRUE(agrees(outcome, "stable_delay", (ports - 1.0) / ports * 0.6 / 0.8)) << ports;
    }
}

TEST(Overload, NamesInputsAndSingleFlowsToo) {
    const result one_input = run(scenario_of("fabric=fifo ports=4 input-loads=0.4,1,0.4,0.4"));
    EXPECT_THAT(overloaded_in(one_input), ElementsAre("input 1"));
    EXPECT_TRUE(delay_of(one_input, 0, 2));
    const result unslotted =
        run(scenario_of("fabric=unslotted ports=4 input-loads=0.2,0.2,1.2,0.2"));
    EXPECT_THAT(overloaded_in(unslotted), ElementsAre("input 2"));
    const result flows = run(scenario_of("ports=3 pattern=unbalanced unbalance=0.6 load=0.9"));
    EXPECT_THAT(overloaded_in(flows),
                ElementsAre("input 0 output 0", "input 1 output 1", "input 2 output 2"));
    EXPECT_LT(flows.at("stable_delay").simulated->value, 20);
}

TEST(Overload, OfEverythingGivesNoDelayAtAll) {
    const result outcome = run(scenario_of("load=0.9"));
    EXPECT_THAT(outcome.notes, Contains("The backlog grows at every input and output."));
    EXPECT_EQ(outcome.metrics.size(), 1U);
}

TEST(Replications, GiveAnIntervalThatHoldsWhatOtherSeedsFind) {
    for (const std::string words :
         {"load=0.7 duration=10000", "ports=8 load=0.9 buffer=50 warmup=4000 duration=10000"}) {
        const result one = run(scenario_of("scheduler=rrm seed=1 " + words));
        const result other = run(scenario_of("scheduler=rrm seed=3 " + words));
        EXPECT_GE(one.run->replications, 8U);
        const estimate found = *other.at("throughput").simulated;
        EXPECT_GT(found.standard_error, 0.004);
        EXPECT_TRUE(agrees(one, "throughput", found.value, found.standard_error)) << words;
        // The first run is the one that its seed has always given.
        EXPECT_EQ(one.run->digest, simulate(one.subject).run->digest);
    }
}

TEST(Replications, AreNotUsedWhereRunsAgree) {
    for (const char* words : {"scheduler=islip pattern=unbalanced load=1", "scheduler=rrm load=0.4",
                              "scheduler=rrm traffic=saturated"}) {
        EXPECT_EQ(run(scenario_of(words)).run->replications, 1U) << words;
    }
}

TEST(Speedup, GivesInputAndOutputQueuesApart) {
    for (const char* keys : {"fabric=fifo speedup=2", "speedup=1.5 output-buffer=3"}) {
        const std::string words =
            keys + std::string(" ports=5 buffer=1 load=0.9 warmup=100 duration=3000 controls=off");
        const result outcome = simulate(scenario_of(words));
        const auto value = [&](const char* name) { return outcome.at(name).simulated->value; };
        EXPECT_LT(value("queue_mean"), 1);
        EXPECT_EQ(value("queue_mean"), value("input_queue_mean"));
        // A queue of one cell is a coin.
        EXPECT_NEAR(value("queue_variance"), value("queue_mean") * (1 - value("queue_mean")),
                    1e-12);
        // Little's law for the two together; cells that an output drops have waited a little too.
        const double inputs = outcome.subject.is("fabric", "fifo") ? 1 : 5;
        const double held = inputs * value("queue_mean") + value("output_queue_mean");
        EXPECT_NEAR(held, value("throughput") * value("delay"), 0.05 * held) << keys;
        const result structural = simulate(scenario_of(words + " engine=systemc"));
        EXPECT_EQ(structural.at("output_queue_variance").simulated->value,
                  value("output_queue_variance"));
    }
}

}  // namespace
}  // namespace crosspoint::tb
