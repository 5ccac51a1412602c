#include <gtest/gtest.h>

#include <crosspoint/tb/run.hpp>

#include <cmath>

#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

result with_pairs(const std::string& keys) {
    return run(scenario_of(keys), {.pairs = true});
}

void expect_pairs_add_up(const result& found) {
    const auto& throughput = found.pairs->metrics.at("throughput");
    const auto& delay = found.pairs->metrics.at("delay");
    for (std::size_t input = 0; input < throughput.size(); ++input) {
        double carried = 0;
        double waited = 0;
        for (std::size_t output = 0; output < throughput[input].size(); ++output) {
            carried += throughput[input][output];
            waited += throughput[input][output] * delay[input][output];
        }
        const std::vector<metric>& own = found.breakdowns.at(0).rows.at(input).metrics;
        EXPECT_NEAR(carried, find_metric(own, "throughput")->simulated->value, 1e-9);
        EXPECT_NEAR(waited / carried, find_metric(own, "delay")->simulated->value, 1e-9);
    }
}

TEST(pairs, add_up_to_each_input_without_the_warm_up) {
    expect_pairs_add_up(with_pairs("ports=3 outputs=5 buffer=2 load=0.9 duration=3000"));
    expect_pairs_add_up(with_pairs("fabric=unslotted ports=3 outputs=5 buffer=2 duration=3000"));
}

TEST(pairs, show_where_traffic_goes_and_is_lost) {
    const auto diagonal = with_pairs("ports=4 pattern=diagonal duration=20000").pairs->metrics;
    EXPECT_NEAR(diagonal.at("throughput")[1][1], 0.5 * 2 / 3, 0.02);
    EXPECT_NEAR(diagonal.at("throughput")[1][2], 0.5 / 3, 0.02);
    EXPECT_TRUE(std::isnan(diagonal.at("delay")[2][1]));
    // Output 0 is offered 4 x 0.8 x 5/8 = 2 cells a slot, and carries one.
    const auto hot = with_pairs(
        "ports=4 pattern=hotspot hotspot=5 load=0.8 buffer=20 iterations=4 duration=20000");
    EXPECT_GT(hot.pairs->metrics.at("loss")[3][0], 0.45);
    EXPECT_LT(hot.pairs->metrics.at("loss")[3][1], 0.01);
}

TEST(pairs, are_pooled_beyond_64_ports) {
    const pair_table table = *with_pairs("fabric=output ports=65 load=0.65 duration=20000").pairs;
    EXPECT_EQ(table.block, 2U);
    const auto& throughput = table.metrics.at("throughput");
    ASSERT_EQ(throughput.size(), 33U);
    EXPECT_NEAR(throughput[0][0], 0.01, 0.004);
    EXPECT_NEAR(throughput[32][32], 0.01, 0.004);  // One pair, where the others pool four.
}

}  // namespace
}  // namespace crosspoint::tb
