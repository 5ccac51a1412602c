#include "analytical/multichannel/bursty_group.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <vector>

#include "analytical/markov/gth.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

TEST(BurstyGroup, AgreesWithAnIndependentSolver) {
    struct known {
        int inputs, outputs, channels, buffer;
        double load, length, loss, delay, variance;
    };
    for (const known& each : std::vector<known>{
             {2, 2, 1, 8, 0.6, 3, 0.005880872557630533, 1.413037470177112, 2.8553397325632273},
             {4, 4, 1, 16, 0.7, 5, 0.032334298553399386, 4.687401562702074, 22.24630202837011},
             {8, 8, 1, 32, 0.9, 2, 0.007247658182287727, 9.16713231786022, 71.08448066246467},
             {8, 2, 4, 16, 0.7, 6, 0.003743025537204819, 0.47477609612819155, 10.204125621394056},
             {16, 16, 1, 32, 0.8, 8, 0.06332771450025175, 11.907688311727977,
              115.10932733340995}}) {
        const std::vector<packet_line> lines(each.inputs, {each.load, 1.0 / each.outputs});
        const auto solved = solve_bursty_group({each.channels, each.buffer}, lines, each.length);
        EXPECT_RELATIVE(solved.loss, each.loss, 1e-7);
        EXPECT_RELATIVE(solved.delay, each.delay, 1e-7);
        EXPECT_RELATIVE(solved.queue_variance, each.variance, 1e-7);
    }
}

// The mean of the plain chain of the queue and of every line: 0 sends here, 1 elsewhere, 2 idles.
double plain_chain_mean(const std::array<packet_line, 3>& lines, double length, int channels,
                        int buffer) {
    const auto line_move = [&](const packet_line& line, int from, int to) {
        const double starts = line.load / (length * (1 - line.load) + line.load);
        const std::array fresh{starts * line.share, starts * (1 - line.share), 1 - starts};
        const double ends = from == 2 ? 1 : 1 / length;
        return ends * fresh.at(to) + (from == to ? 1 - ends : 0);
    };
    const int states = 27 * (buffer + 1);
    banded_matrix moves(states, states, states);
    for (int from = 0; from < states; ++from) {
        for (int to = 0; to < 27; ++to) {
            double probability = 1;
            int level = from / 27 - channels;
            for (int line = 0, unit = 1; line < 3; ++line, unit *= 3) {
                probability *= line_move(lines.at(line), from / unit % 3, to / unit % 3);
                level += to / unit % 3 == 0 ? 1 : 0;
            }
            moves(from, 27 * std::clamp(level, 0, buffer) + to) = probability;
        }
    }
    const std::vector<double> steady = gth(moves).probability;
    double mean = 0;
    for (int state = 0; state < states; ++state) {
        const int level = state / 27;
        mean += level * steady[state];
    }
    return mean;
}

TEST(BurstyGroup, EqualsThePlainChainOfUnlikeLines) {
    const std::array<packet_line, 3> lines{{{0.9, 0.7}, {0.5, 1}, {1, 0.2}}};
    for (const int channels : {1, 2}) {
        for (const int buffer : {0, 1, 6}) {
            EXPECT_NEAR(
                solve_bursty_group({channels, buffer}, {lines.begin(), lines.end()}, 4).queue_mean,
                plain_chain_mean(lines, 4, channels, buffer), 1e-9);
        }
    }
}

TEST(BurstyGroup, LiesWithinTheProvedBounds) {
    for (const int ports : {1, 2, 7, 70}) {
        const std::vector<packet_line> lines(ports, {0.7, 1.0 / ports});
        const double exact = solve_bursty_group({}, lines, 6).queue_mean;
        const bracketed_mean mean = bursty_queue_mean(lines, 6);
        EXPECT_LE(mean.least, exact);
        EXPECT_GE(mean.most, exact);
        EXPECT_RELATIVE(mean.estimate, exact, ports > 2 ? 0.01 : 0.05);
        EXPECT_RELATIVE(
            bursty_queue_mean(lines, 1).estimate,
            solve_batch_group({}, batch_distribution(std::vector(ports, 0.7 / ports))).queue_mean,
            1e-9);
    }
}

TEST(BurstyGroup, CarriesItsChannelsInOverload) {
    const std::vector<packet_line> lines(8, {0.9, 0.25});
    EXPECT_RELATIVE(solve_bursty_group({1, 300}, lines, 2).throughput, 1.0, 1e-9);
    EXPECT_THROW(solve_bursty_group({}, lines, 2), unstable);
}

}  // namespace
}  // namespace crosspoint::analytical
