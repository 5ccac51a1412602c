#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/analytical/errors.hpp>

#include <gtest/gtest.h>

#include <stdexcept>
#include <vector>

#include "analytical/multichannel/bursty_group.hpp"
#include "analytical/tagged/crossbar_model.hpp"
#include "analytical/unslotted/any_lengths.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

std::vector<std::vector<double>> even_rates(int ports, double load) {
    return {static_cast<std::size_t>(ports), std::vector(ports, load / ports)};
}

TEST(TaggedQueue, IsTheOutputQueueIfInputsNeverConflict) {
    for (const int ports : {1, 5, 70}) {
        for (const double length : {1, 6}) {
            const double queue =
                solve_bursty_group({}, std::vector<packet_line>(ports, {0.6, 1.0 / ports}), length)
                    .delay;
            const auto solved = tagged::solve_crossbar({even_rates(ports, 0.6), ports, length});
            EXPECT_NEAR(solved.delay, queue, 0.05 * queue + 1e-9) << ports << " ports";
            EXPECT_RELATIVE(solved.busiest_output, 0.6, 0.005);
        }
    }
}

TEST(TaggedQueue, SaturatesWhereTheExactChainsDo) {
    const auto fifos = tagged::solve_crossbar({even_rates(16, 0.9)});
    EXPECT_FALSE(fifos.stable);
    EXPECT_RELATIVE(fifos.throughput, solve_fifo_saturation(16, 16).throughput, 0.02);
    const auto pim = tagged::solve_crossbar(
        {even_rates(9, 0.9), 9, 1, 40, tagged::matching_rule::outputs_first});
    EXPECT_RELATIVE(pim.throughput, pim_saturation_throughput({9, 9, 1}), 1e-3);
    EXPECT_RELATIVE(pim.throughput, 0.9 * (1 - pim.loss), 1e-6);
}

TEST(TaggedQueue, RefusesWhatItCannotSolve) {
    auto rates = even_rates(8, 0.5);
    EXPECT_THROW(tagged::solve_crossbar({rates, 3}), std::invalid_argument);
    double rate = 0;
    for (auto& row : rates) {
        for (double& each : row) each = rate += 1e-3;
    }
    EXPECT_THROW(tagged::solve_crossbar({rates, 8}), too_large);
}

TEST(AnyLengths, IsTheSingleQueueAtOnePort) {
    using unslotted::solve_any_lengths;
    EXPECT_RELATIVE(solve_any_lengths({{{0.8}}, 1, {}, {1, 1, false}}).delay, 3.0, 1e-9);  // M/D/1
    EXPECT_RELATIVE(solve_any_lengths({{{0.5}}, 1, 3}).loss, 1.0 / 15, 1e-9);  // M/M/1/3
    // Erlang's loss formula holds for any lengths.
    EXPECT_RELATIVE(solve_any_lengths({{{0.5}}, 1, 1, {2.5, 9, false}}).loss, 1.0 / 3, 1e-9);
}

TEST(AnyLengths, SaturatesAsTheClosedNetworkAndTheSlottedSwitch) {
    using unslotted::solve_any_lengths;
    EXPECT_RELATIVE(solve_any_lengths({even_rates(5, 0.9)}).throughput, 5.0 / 9, 1e-5);
    EXPECT_RELATIVE(solve_any_lengths({even_rates(32, 0.9), 1, {}, {1, 1, false}}).throughput,
                    solve_fifo_saturation(32, 32).throughput, 0.01);
}

}  // namespace
}  // namespace crosspoint::analytical
