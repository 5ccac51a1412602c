#include "analytical/pool/lone_queue.hpp"

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>

#include <cmath>
#include <vector>

#include "analytical/crossbar/throttled_flows.hpp"
#include "analytical/multichannel/bursty_group.hpp"
#include "analytical/pool/reflection.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

lone_queue queue_of_lines(int inputs, double load, double share, double length) {
    return lone_queue({{1.0 * inputs, load * share, flow_variance(load, share, length)}});
}

// The long buffers have levels that stand for many lengths.
TEST(LoneQueue, IsTheOutputQueueUnderSingleCells) {
    for (const double load : {0.4, 0.97, 1.0, 1.3}) {
        for (const int buffer : {0, 1, 7, 150}) {
            const auto found =
                queue_of_lines(70, load / 2, 1 / 35.0, 1).under({.limit = 1.0 * buffer});
            const channel_group_result truth =
                solve_batch_group({1, buffer}, batch_distribution(std::vector(70, load / 70)));
            EXPECT_NEAR(found.mean, truth.queue_mean, 1e-5 * truth.queue_mean) << load;
            EXPECT_RELATIVE(found.to_limit.rate, load * truth.loss, 1e-3);
            EXPECT_NEAR(found.idle, 1 - truth.throughput, 1e-6);
        }
    }
}

// A line with one destination has just two states.
TEST(LoneQueue, IsTheOutputQueueOfOnOffLines) {
    for (const int buffer : {3, 200}) {
        const auto found = queue_of_lines(4, 0.22, 1, 5).under({.cap = 1.0 * buffer});
        const channel_group_result truth =
            solve_bursty_group({1, buffer}, std::vector(4, packet_line{0.22, 1}), 5);
        EXPECT_RELATIVE(found.mean, truth.queue_mean, 1e-3);
        EXPECT_RELATIVE(found.to_pool.rate, 0.88 * truth.loss, 1e-2);
    }
}

TEST(LoneQueue, CarriesWhatItDoesNotLose) {
    for (const lone_queue::admission rule : {lone_queue::admission{.blocked = 0.2},
                                             {.cap = 5.5, .softness = 2},
                                             {.blocked = 0.1, .limit = 9},
                                             {.cap = 300, .softness = 40}}) {
        const auto found = queue_of_lines(8, 0.55, 0.25, 3).under(rule);
        EXPECT_NEAR(1.1 - found.to_pool.rate - found.to_limit.rate, 1 - found.idle, 5e-3);
    }
}

// Their sum has the density x^(n − 1) exp(−θ x) up to the pool's size.
TEST(Reflection, IsExactForAlikeBrownianQueues) {
    constexpr double size = 9;
    for (const int queues : {1, 2, 5}) {
        for (const double decay : {-0.5, 0.0, 1.5}) {
            const auto density = [&](double x) {
                return std::pow(x, queues - 1) * std::exp(-decay * x);
            };
            constexpr int steps = 20'000;
            double mass = 0;
            double moment = 0;
            for (int step = 0; step < steps; ++step) {
                const double x = (step + 0.5) * size / steps;
                mass += density(x) * size / steps;
                moment += x * density(x) * size / steps;
            }
            const double tilt = density(size) / mass;
            const double mean = 1 / (decay + tilt);
            const reflection edge =
                reflect_sum(queues * mean * mean, 2 * queues * std::pow(mean, 3), tilt);
            EXPECT_NEAR(edge.free, size - moment / mass, 1e-3);
            EXPECT_NEAR(queues * mean - edge.relief, moment / mass, 1e-3);
        }
    }
}

TEST(ThrottledFlows, AreExactInTheirSimplestCases) {
    // Batches of three, and a fixed service time of four slots.
    const channel_group_result batches = solve_batch_group({}, {0.8, 0, 0, 0.2});
    EXPECT_RELATIVE(wait_for_copying({0.2, 0.2 * 0.8}, 3), batches.delay, 1e-9);
    EXPECT_RELATIVE(wait_for_credits({0.2, 0.2 * 0.8}, 1, 4), 0.2 * 4 * 3 / (2 * 0.2), 1e-9);
    // A lone packet pauses for two slots after every second cell.
    const bursty_flow rare{1e-9, flow_variance(1e-9, 1, 2)};
    EXPECT_RELATIVE(wait_for_credits(rare, 2, 4), 2 * 0.25 / (1 - 0.25), 1e-6);
    EXPECT_EQ(wait_for_credits({0.9, 5}, 4, 4), 0);
    // Erlang's 2ρ² / (1 + ρ) for two servers, against ρ for one.
    EXPECT_RELATIVE(paced_delay(7, 1, 0.5, 0.5), 1 + 6 * (1 / 3.0) / 0.5, 1e-9);
    // At a light load a copy meets a rival as it does at an output queue.
    EXPECT_RELATIVE(solve_split_fifo(8, 3, 1e-5).delay, 7 / 8.0 * 3e-5 / 2, 1e-3);
    EXPECT_THROW(wait_for_credits({0.3, 0.21}, 1, 4), unstable);
    EXPECT_THROW(solve_split_fifo(64, 2, 0.45), unstable);
}

}  // namespace
}  // namespace crosspoint::analytical
