#include "tb/slotted/cell_monitor.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

namespace crosspoint::tb {
namespace {

// Short delays are tallied in packed words, which a long batch at one port would overflow.
TEST(CellMonitor, SumsShortAndLongDelaysOverMillionsOfCells) {
    const auto board = make_input_scoreboard({.size = {3, 2}, .queues = 6});
    cell_monitor monitor({}, *board);
    measurement_plan plan;
    monitor.declare(plan);

    constexpr std::uint64_t slot = 5000;
    constexpr int repeats = 20'000;
    traffic::random_stream stream(1, "delays", 0);
    rtl::cell_list departures;
    histogram expected;
    double total_delay = 0;
    for (int index = 0; index < 1000; ++index) {
        const std::uint64_t delay = index < 950 ? stream.below(1024) : index + 50;
        departures.push_back(rtl::cell(slot - delay, 2, 1));
        expected.add(delay, repeats);
        total_delay += static_cast<double>(delay * repeats);
    }
    for (int repeat = 0; repeat < repeats; ++repeat)
        monitor.observe({slot, {}, departures, {}, true});

    batch collected{std::vector<double>(plan.sum_count), {}};
    monitor.collect(collected);
    EXPECT_EQ(collected.delays.counts(), expected.counts());
    for (const breakdown_plan& side : plan.breakdowns) {
        const metric_plan& delay = side.rows.back().metrics.at(1);
        EXPECT_EQ(collected.sums[delay.numerator], total_delay) << side.name;
        EXPECT_EQ(collected.sums[delay.denominator], 1000.0 * repeats) << side.name;
    }
}

}  // namespace
}  // namespace crosspoint::tb
