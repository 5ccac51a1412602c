#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "tests/traffic/scratch_file.hpp"
#include "traffic/slotted/sources.hpp"

namespace crosspoint::traffic {
namespace {

std::vector<cell> cells_of(cell_source& source, std::uint64_t slots, std::uint64_t first = 0) {
    std::vector<cell> all;
    for (std::uint64_t slot = first; slot < first + slots; ++slot) {
        cell_list arrivals;
        source.emit(slot, {}, arrivals);
        all.insert(all.end(), arrivals.begin(), arrivals.end());
    }
    return all;
}

std::vector<double> row_of(const pattern& shares, unsigned input) {
    std::vector<double> row(shares.outputs());
    for (unsigned output = 0; output < row.size(); ++output)
        row[output] = shares.share(input, output);
    return row;
}

auto are_near(const std::vector<double>& expected) {
    return testing::Pointwise(testing::DoubleNear(1e-15), expected);
}

TEST(Pattern, HasTheSharesOfItsDefinition) {
    EXPECT_THAT(row_of(pattern::hotspot(2, 3, 4), 1), are_near({4 / 6.0, 1 / 6.0, 1 / 6.0}));
    EXPECT_THAT(row_of(pattern::diagonal(3, 3), 2), are_near({1 / 3.0, 0, 2 / 3.0}));
    EXPECT_THAT(row_of(pattern::log_diagonal(5, 3), 4), are_near({1 / 7.0, 4 / 7.0, 2 / 7.0}));
    EXPECT_THAT(row_of(pattern::unbalanced(4, 4, 0.6), 1), are_near({0.1, 0.7, 0.1, 0.1}));
    EXPECT_THAT(row_of(pattern::diagonal(3, 1), 2), are_near({1}));
    EXPECT_TRUE(pattern::hotspot(3, 5, 1).is_uniform());
}

TEST(BernoulliSource, SendsEachPairItsShareOfTheLoad) {
    constexpr int slots = 100'000;
    const std::vector<double> loads{0, 0.3, 0.8, 1};
    for (const pattern& shares :
         {pattern::uniform(4, 7), pattern::uniform(4, 1), pattern::diagonal(4, 3)}) {
        std::map<std::pair<unsigned, unsigned>, int> counts;
        for (const cell sent : cells_of(*make_bernoulli_source(loads, shares, 1), slots)) {
            ++counts[{sent.input(), sent.output()}];
        }
        for (unsigned input = 0; input < 4; ++input) {
            for (unsigned output = 0; output < shares.outputs(); ++output) {
                const double rate = loads[input] * shares.share(input, output);
                EXPECT_NEAR((counts[{input, output}]), slots * rate,
                            5 * std::sqrt(slots * rate * (1 - rate)));
            }
        }
    }
}

TEST(BernoulliSource, BranchesIntoAnotherFuture) {
    const auto source = make_bernoulli_source({0.5, 0.5}, pattern::uniform(2, 2), 1);
    EXPECT_EQ(cells_of(*source->branch(1), 50), cells_of(*source->branch(1), 50));
    EXPECT_NE(cells_of(*source->branch(1), 50), cells_of(*source->branch(2), 50));
}

TEST(PacketSource, SendsWholePacketsOfTheMeanLengthAtTheLoad) {
    constexpr int slots = 400'000;
    const auto source =
        make_packet_source({{start_probability(0.6, 4)}, {0.25}}, pattern::uniform(1, 5), 1);
    const std::vector<cell> cells = cells_of(*source, slots);
    double packets = 0;
    for (std::size_t index = 1; index < cells.size(); ++index) {
        const cell before = cells[index - 1];
        const bool continues = (before.marks() & cell::last) == 0;
        ASSERT_EQ((cells[index].marks() & cell::first) == 0, continues);
        packets += continues ? 0 : 1;
        if (!continues) continue;
        ASSERT_EQ(cells[index].output(), before.output());
        ASSERT_EQ(cells[index].arrival_slot(), before.arrival_slot() + 1);
    }
    const auto sent = static_cast<double>(cells.size());
    // Five standard errors: the line's correlation is 0.545, and a length's variance is 12.
    EXPECT_NEAR(sent / slots, 0.6, 5 * std::sqrt(0.24 * 1.545 / 0.455 / slots));
    EXPECT_NEAR(sent / packets, 4, 5 * std::sqrt(12 / packets));
}

TEST(PacketSource, StartsAtItsLoad) {
    const packet_parameters packets{std::vector(1000, start_probability(0.5, 100)), {0.01}};
    const auto source = make_packet_source(packets, pattern::uniform(1000, 3), 1);
    EXPECT_NEAR(static_cast<double>(cells_of(*source, 1).size()), 500, 5 * std::sqrt(250));
}

TEST(BacklogSource, FillsTheQueuesThatThePatternFeedsAndReplacesWhatLeaves) {
    const auto source = make_backlog_source(3, 2, pattern::diagonal(1, 6), 1);
    const std::vector<cell> filled = cells_of(*source, 1);
    ASSERT_EQ(filled.size(), 2U);
    std::set<unsigned> outputs;
    for (std::uint64_t slot = 1; slot < 50; ++slot) {
        cell_list arrivals;
        source->emit(slot, {filled[0]}, arrivals);
        ASSERT_EQ(arrivals.size(), 1U);
        outputs.insert(arrivals[0].output());
    }
    EXPECT_EQ(outputs, (std::set{0U, 1U}));
}

TEST(PeriodicSource, RepeatsEachSetOfPhasesAfterAnIdleFrame) {
    const auto source = make_periodic_source(7, 1, pattern::uniform(5, 3), 1);
    std::set<std::uint64_t> first_phases;
    for (std::uint64_t start = 0; start < 2100; start += 21) {
        EXPECT_TRUE(cells_of(*source, 7, start).empty());
        const std::vector<cell> settling = cells_of(*source, 7, start + 7);
        const std::vector<cell> counted = cells_of(*source, 7, start + 14);
        ASSERT_EQ(counted.size(), 5U);
        for (std::size_t index = 0; index < 5; ++index) {
            const cell earlier = settling.at(index);
            EXPECT_EQ(counted[index],
                      cell(earlier.arrival_slot() + 7, earlier.input(), earlier.output()));
            EXPECT_TRUE(source->counts(counted[index].arrival_slot()));
            EXPECT_FALSE(source->counts(earlier.arrival_slot()));
            if (earlier.input() == 0) first_phases.insert(earlier.arrival_slot() % 7);
        }
    }
    EXPECT_EQ(first_phases.size(), 7U);
}

}  // namespace
}  // namespace crosspoint::traffic
