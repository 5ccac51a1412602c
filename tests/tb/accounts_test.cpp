#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <vector>

#include "tb/slotted/output_ledger.hpp"
#include "tb/slotted/scoreboard.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using rtl::cell;
using rtl::cell_list;

// Inputs fill up and then drain, so that accounts move between the index and their homes.
TEST(Scoreboard, KeepsTheSameAccountsWhenTheyAreSparse) {
    constexpr unsigned ports = 512;
    const scoreboard_rules rules{
        .size = {ports, ports}, .queues = std::size_t{ports} * ports, .per_output = ports};
    const auto sparse = make_input_scoreboard(rules);
    const auto dense =
        make_scoreboard(rules, [](cell seen) { return seen.input() * ports + seen.output(); });
    traffic::random_stream random(1, "test", 0);
    std::vector<std::deque<cell>> waiting(8);
    for (std::uint64_t slot = 0; slot < 3000; ++slot) {
        const bool fills = slot / 300 % 2 == 0;
        cell_list entered;
        cell_list departures;
        for (unsigned input = 0; input < waiting.size(); ++input) {
            if (random.below(4) < (fills ? 4 : 1)) {
                waiting[input].emplace_back(slot, input, random.below(80));
                entered.push_back(waiting[input].back());
            }
            if (waiting[input].empty() || (fills && random.below(2) == 0)) continue;
            departures.push_back(waiting[input].front());
            waiting[input].pop_front();
        }
        for (scoreboard* board : {sparse.get(), dense.get()})
            board->check({slot, entered, {}, departures, {}, {}});
        ASSERT_EQ(sparse->changes().found, dense->changes().found) << slot;
        ASSERT_EQ(sparse->changes().left, dense->changes().left) << slot;
        ASSERT_EQ(sparse->length(slot % 80), dense->length(slot % 80)) << slot;
    }
    EXPECT_EQ(sparse->peak(), dense->peak());
    EXPECT_FALSE(sparse->broken());

    const cell older(3000, 9, 9);
    const cell newer(3001, 9, 9);
    sparse->check({3001, {older, newer}, {}, {newer}, {}, {}});
    EXPECT_FALSE(sparse->broken());
    sparse->check({3002, {}, {}, {older}, {}, {}});
    EXPECT_TRUE(sparse->broken());
}

TEST(OutputLedger, AddsUpWhatPlainQueuesHold) {
    for (const unsigned outputs : {1U, 5U, 16U, 17U, 33U, 64U, 70U}) {
        output_ledger ledger{std::vector<double>(outputs)};
        traffic::random_stream random(1, "test", outputs);
        std::vector<int> real(outputs);
        std::vector<int> ideal(outputs);
        output_ledger::totals expected;
        for (std::uint64_t slot = 0; slot < 500; ++slot) {
            cell_list arrivals;
            cell_list departures;
            for (unsigned left = random.below(outputs + 3); left > 0; --left) {
                const unsigned output = random.below(outputs);
                arrivals.push_back({slot, 0, output});
                expected.excess_found += real[output]++;
                ++ideal[output];
            }
            for (unsigned output = 0; output < outputs; ++output) {
                for (; real[output] > 0 && random.below(2) == 0; --real[output])
                    departures.push_back({0, 0, output});
                ideal[output] = std::max(ideal[output] - 1, 0);
                expected.real_area += real[output];
                expected.ideal_area += ideal[output];
            }
            ledger.add({slot, arrivals, departures, {}, true});
        }
        const output_ledger::totals found = ledger.take();
        EXPECT_EQ(found.real_area, expected.real_area) << outputs;
        EXPECT_EQ(found.ideal_area, expected.ideal_area) << outputs;
        EXPECT_EQ(found.excess_found, expected.excess_found) << outputs;
    }
}

// The scoreboard leaves some numbers unused unless the ports are a power of two.
TEST(QueueLengths, AreReadFromEveryQueueOfAnOddSwitch) {
    const result outcome = simulate(scenario_of("ports=5 iterations=3 load=0.8 duration=200000"));
    double mean = 0;
    double length = 0;
    for (const double share : outcome.simulated_distributions.at("queue").probabilities)
        mean += share * length++;
    // The readings are 25 slots apart, and have a standard error below 2% of the mean.
    EXPECT_TRUE(agrees(outcome, "queue_mean", mean, 0.02 * mean));
}

}  // namespace
}  // namespace crosspoint::tb
