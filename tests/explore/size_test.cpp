#include <crosspoint/explore/size.hpp>

#include <gmock/gmock.h>

#include <cmath>
#include <stdexcept>

#include "explore/sizing/boundary.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::explore {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

sizing size_of(const std::string& words, const std::string& key, const std::string& goals) {
    return size(tb::scenario_of(words).written(), key, parse_goals(goals),
                {.each = {.effort = 0.1}});
}

double solved(const std::string& words, const std::string& key, double value, const char* metric) {
    tb::settings written = tb::scenario_of(words).written();
    written.set(key, key == "load" ? std::to_string(value) : std::to_string(std::lround(value)));
    return tb::solve(tb::scenario(written)).at(metric).expected->value;
}

TEST(boundary, is_found_from_any_start) {
    constexpr std::int64_t count = 23;
    for (std::int64_t first = 0; first <= count; ++first) {
        for (std::int64_t start = 0; start < count; ++start) {
            int probes = 0;
            const auto status_of = [&](std::int64_t index) {
                ++probes;
                return index >= first ? standing::meets : standing::misses;
            };
            const boundary edge =
                find_boundary(count, start, 1, 1, status_of, [](std::int64_t) { return false; });
            EXPECT_EQ(edge.first_meeting.value_or(count), first);
            EXPECT_EQ(edge.last_other, first - 1);
            EXPECT_LE(probes, start == first ? 2 : 10);
        }
    }
}

TEST(goals, are_read_with_any_comparison) {
    const std::vector<goal> goals = parse_goals("loss<=1e-9, delay < 4,throughput>=0.5,goodput>0");
    ASSERT_EQ(goals.size(), 4);
    EXPECT_EQ(goals[1].text(), "delay<4");
    EXPECT_TRUE(goals[0].is_met_by(1e-9) && !goals[0].is_met_by(2e-9));
    EXPECT_TRUE(goals[1].is_met_by(3) && !goals[1].is_met_by(4));
    EXPECT_TRUE(goals[2].is_met_by(0.5) && !goals[2].is_met_by(0.4));
    EXPECT_TRUE(goals[3].is_met_by(0.1) && !goals[3].is_met_by(0));
    for (const char* bad : {"", "loss", "<=1", "loss=1", "loss<=", "loss<=x", "loss<=-1",
                            "loss<=nan", "loss<=1,", "loss<<1"}) {
        EXPECT_THROW(parse_goals(bad), std::invalid_argument) << bad;
    }
}

TEST(size, finds_what_a_scan_of_the_exact_oracle_finds) {
    const std::string words = "fabric=mctg ports=10 outputs=1 channels=4 load=0.3";
    int buffer = 0;
    for (const char* limit : {"0.5", "1e-3", "1e-9", "1e-40"}) {
        while (solved(words, "buffer", buffer, "loss") > std::stod(limit)) ++buffer;
        const sizing answer = size_of(words, "buffer", std::string("loss<=") + limit);
        EXPECT_EQ(answer.found, buffer);
        EXPECT_EQ(answer.neighbour.value_or(-1), buffer - 1);
        EXPECT_EQ(answer.method, basis::exact);
        EXPECT_EQ(answer.outcome, tb::verdict::pass);
        for (const trial& tried : answer.trials) EXPECT_FALSE(tried.outcome->run);
    }
}

TEST(size, finds_the_largest_load_of_a_closed_form) {
    // An output queue's delay is (N - 1) / N * load / (2 (1 - load)): 2 at a load of 16 / 19.
    const sizing answer = size_of("fabric=output ports=4", "load", "delay<=2");
    EXPECT_EQ(answer.found, 0.842);
    EXPECT_EQ(answer.neighbour, 0.843);
}

TEST(size, finds_iterations_queues_and_channels) {
    // Saturated PIM on 16 ports carries 0.644, 0.880, 0.974 and 0.998.
    EXPECT_EQ(size_of("traffic=saturated", "iterations", "throughput>=0.95").found, 3);
    const sizing queues =
        size_of("fabric=bifurcated ports=8 traffic=saturated", "queues", "throughput>=0.85");
    EXPECT_EQ(queues.found, 4);
    EXPECT_EQ(queues.neighbour, 2);
    // Three channels or fewer are overloaded by 10 inputs at 0.3.
    const sizing channels =
        size_of("fabric=mctg ports=10 outputs=1 load=0.3", "channels", "delay<9");
    EXPECT_EQ(channels.found, 4);
    EXPECT_EQ(channels.trial_of(3)->findings[0].remark, "overloaded");
}

TEST(size, says_when_no_value_can_do) {
    for (const auto& [words, key, goals] :
         {std::tuple{"fabric=mctg ports=10 outputs=1 channels=2 load=0.3", "buffer", "loss<=0.3"},
          {"fabric=output load=0.9", "buffer", "loss<=1e-6,delay<=2"},
          {"fabric=output load=0.5", "buffer", "loss<=0"},
          {"fabric=output buffer=4", "load", "loss<=1e-6,throughput>=0.8"},
          {"ports=4 traffic=saturated", "iterations", "throughput>1"},
          {"fabric=fifo ports=4 traffic=packets load=0.9", "buffer", "loss<=0.01"}}) {
        const sizing answer = size_of(words, key, goals);
        EXPECT_FALSE(answer.found) << answer.summary;
        EXPECT_EQ(answer.outcome, tb::verdict::fail) << answer.summary;
    }
}

TEST(size, finds_a_buffer_for_the_loss_that_an_overload_allows) {
    const std::string words = "fabric=mctg ports=10 outputs=1 channels=3 load=0.303";
    const sizing answer = size_of(words, "buffer", "loss<=0.0105");
    ASSERT_TRUE(answer.found);
    EXPECT_LE(solved(words, "buffer", *answer.found, "loss"), 0.0105);
    EXPECT_GT(solved(words, "buffer", *answer.found - 1, "loss"), 0.0105);
}

TEST(size, confirms_a_rare_loss_by_splitting) {
    // With a speedup of the ports, every cell crosses at once, as in an output-queued switch. The
    // oracles do not know that, so the search has to simulate.
    const std::string twin = "fabric=output ports=3 load=0.5";
    const double limit =
        std::sqrt(solved(twin, "buffer", 8, "loss") * solved(twin, "buffer", 9, "loss"));
    const sizing answer =
        size(tb::scenario_of("ports=3 load=0.5 speedup=3 max-duration=100000").written(),
             "output-buffer", {{"loss", limit}}, {.each = {.effort = 0.1}});
    EXPECT_EQ(answer.found, 9);
    EXPECT_EQ(answer.method, basis::splitting);
    EXPECT_EQ(answer.outcome, tb::verdict::pass);
}

TEST(size, starts_from_the_approximation_and_confirms_by_simulation) {
    const sizing answer = size_of("ports=4 iterations=2 load=0.7", "buffer", "loss<=1e-3");
    ASSERT_TRUE(answer.found && answer.approximation);
    EXPECT_EQ(answer.method, basis::simulation);
    for (const int less : {0, 1}) {
        const tb::result run = tb::simulate(
            tb::scenario_of("ports=4 iterations=2 load=0.7 duration=500000 seed=7 buffer=" +
                            std::to_string(std::lround(*answer.found) - less)));
        EXPECT_EQ(run.at("loss").simulated->value <= 1e-3, less == 0);
    }
}

TEST(size, confirms_nothing_that_it_cannot_measure) {
    const sizing answer = size_of("ports=3 scheduler=islip traffic=periodic frame=4 duration=20000",
                                  "buffer", "loss<=1e-9");
    EXPECT_FALSE(answer.found);
    EXPECT_EQ(answer.outcome, tb::verdict::inconclusive);
}

TEST(size, refuses_keys_and_metrics_that_do_not_apply) {
    const auto refuses = [](const char* words, const char* key, const char* goals,
                            const char* text) {
        EXPECT_THAT([&] { size_of(words, key, goals); },
                    ThrowsMessage<std::invalid_argument>(HasSubstr(text)));
    };
    refuses("fabric=fifo", "iterations", "delay<=1", "`iterations` does not apply");
    refuses("fabric=voq", "channels", "delay<=1", "`channels` does not apply");
    refuses("traffic=saturated", "load", "delay<=1", "`load` does not apply");
    refuses("ports=4", "seed", "delay<=1", "cannot find 'seed'");
    refuses("ports=4", "buffer", "los<=1", "'los'");
}

}  // namespace
}  // namespace crosspoint::explore
