#include <gtest/gtest.h>

#include <algorithm>
#include <complex>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>
#include <deque>
#include <numbers>
#include <numeric>
#include <random>
#include <stdexcept>

#include "analytical/markov/counts.hpp"
#include "tests/analytical/multichannel_cases.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double digits = 1e-10;

std::vector<double> binomial(int inputs, double load) {
    return batch_distribution(std::vector<double>(inputs, load));
}

void expect_same_distribution(std::vector<double> actual, std::vector<double> expected) {
    actual.resize(std::max(actual.size(), expected.size()));
    expected.resize(actual.size());
    for (std::size_t k = 0; k < actual.size(); ++k) EXPECT_NEAR(actual[k], expected[k], 1e-11) << k;
}

TEST(batch_group, matches_the_reference) {
    for (const batch_case& expected : batch_cases) {
        SCOPED_TRACE(&expected - batch_cases);
        const auto solved =
            solve_batch_group(expected.group, binomial(expected.inputs, expected.load));
        EXPECT_RELATIVE(solved.loss, expected.loss, digits);
        EXPECT_RELATIVE(solved.delay, expected.delay, digits);
        EXPECT_RELATIVE(solved.queue_mean, expected.queue_mean, digits);
        EXPECT_RELATIVE(solved.queue_variance, expected.queue_variance, digits);
        EXPECT_RELATIVE(moments_of(solved.delay_distribution).mean, expected.delay, digits);
        EXPECT_LT(solved.residual, 1e-13);
    }
}

TEST(batch_group, convolves_unequal_inputs) {
    expect_same_distribution(batch_distribution({0.5, 0.2, 1, 0}), {0, 0.4, 0.5, 0.1, 0});
}

/// Equation (5) of Lin and Silvester and the variance that follows from their (4), root by root.
count_moments moments_by_roots(double n, double p, double c) {
    std::complex<double> first = 0;
    std::complex<double> second = 0;
    for (int m = 1; m < c; ++m) {
        std::complex<double> root = 0;
        for (int step = 0; step < 2000; ++step) {
            root =
                std::polar(1.0, 2 * std::numbers::pi * m / c) * std::pow(1 - p + p * root, n / c);
        }
        first += 1.0 / (1.0 - root);
        second += 1.0 / ((1.0 - root) * (1.0 - root));
    }
    const double spare = c - n * p;
    const double alpha = (n * (n - 1) * p * p - c * (c - 1)) / (2 * spare);
    const double third = n * (n - 1) * (n - 2) * p * p * p - c * (c - 1) * (c - 2);
    const double mean = alpha + first.real();
    return {mean, third / (3 * spare) + alpha * alpha + mean - second.real()};
}

TEST(batch_group, equals_the_sum_over_roots_up_to_the_edge_of_overload) {
    for (const auto& [inputs, channels] : {std::pair{3, 1}, {65, 7}, {1024, 64}, {1024, 300}}) {
        for (const double utilisation : {0.95, 0.9999}) {
            const double load = utilisation * channels / inputs;
            const auto solved = solve_batch_group({channels, unlimited}, binomial(inputs, load));
            const count_moments expected = moments_by_roots(inputs, load, channels);
            EXPECT_RELATIVE(solved.queue_mean, expected.mean, 1e-8);
            EXPECT_RELATIVE(solved.queue_variance, expected.variance, 1e-8);
        }
    }
}

TEST(batch_group, an_unlimited_buffer_is_the_limit_of_finite_ones_for_any_batch) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 200; ++trial) {
        SCOPED_TRACE(trial);
        // Most sizes are missing, which gives lattices and near-lattices.
        std::vector<double> batch(3 + random() % 20, 0.0);
        for (int k = 0; k < 3; ++k) batch[random() % batch.size()] += std::pow(0.1, random() % 4);
        const double total = std::reduce(batch.begin(), batch.end());
        for (double& probability : batch) probability /= total;
        const int channels = static_cast<int>(moments_of(batch).mean + 0.1) + 1;

        const auto endless = solve_batch_group({channels, unlimited}, batch);
        const auto ample = solve_batch_group({channels, 20'000}, batch);
        EXPECT_RELATIVE(endless.queue_mean, ample.queue_mean, digits);
        EXPECT_RELATIVE(endless.queue_variance, ample.queue_variance, digits);
        expect_same_distribution(endless.queue_distribution, ample.queue_distribution);
        expect_same_distribution(endless.delay_distribution, ample.delay_distribution);
    }
}

TEST(batch_group, does_not_cancel_at_light_load) {
    for (const double load : {1e-2, 1e-3, 1e-5}) {
        const double expected = solve_batch_group({64, 100}, binomial(1024, load)).queue_mean;
        ASSERT_GT(expected, 0);
        EXPECT_RELATIVE(solve_batch_group({64, unlimited}, binomial(1024, load)).queue_mean,
                        expected, digits);
    }
}

TEST(batch_group, waiting_times_match_a_case_worked_by_hand) {
    // Batches of 0 or 3 on one channel with buffer 1: Q is 0 or 1, each half of the time. From 0
    // the cells wait 0 and 1 and one is lost; from 1 the first waits 1 and two are lost.
    const auto solved = solve_batch_group({1, 1}, {0.5, 0, 0, 0.5});
    expect_same_distribution(solved.delay_distribution, {1.0 / 3, 2.0 / 3});
    EXPECT_DOUBLE_EQ(solved.loss, 0.5);
    EXPECT_DOUBLE_EQ(solved.throughput, 0.75);
}

TEST(batch_group, nothing_waits_while_channels_suffice) {
    for (const auto& solved :
         {solve_batch_group({1, unlimited}, binomial(8, 0)),
          solve_batch_group({1, unlimited}, binomial(1, 1)),
          solve_batch_group({4, 9}, binomial(4, 1)), solve_batch_group({9, 0}, binomial(4, 0.5))}) {
        EXPECT_EQ(solved.loss, 0);
        EXPECT_EQ(solved.delay, 0);
        EXPECT_EQ(solved.queue_distribution, std::vector<double>{1});
        EXPECT_EQ(solved.delay_distribution, std::vector<double>{1});
    }
}

TEST(batch_group, overload_fills_a_finite_buffer) {
    const auto certain = solve_batch_group({2, 6}, binomial(8, 1));
    EXPECT_DOUBLE_EQ(certain.loss, 0.75);
    EXPECT_DOUBLE_EQ(certain.delay, 3);
    EXPECT_NEAR(solve_batch_group({1, 5000}, binomial(1024, 0.9)).throughput, 1, 1e-12);
}

TEST(batch_group, a_buffer_beyond_any_reach_costs_nothing) {
    const auto solved = solve_batch_group({1, 1'000'000'000'000}, binomial(2, 0.4));
    EXPECT_EQ(solved.loss, 0);
    EXPECT_NEAR(solved.delay, 1, 1e-12);
}

TEST(batch_group, refuses_what_has_no_answer) {
    EXPECT_THROW(solve_batch_group({1, unlimited}, binomial(7, 1.0 / 7)), unstable);
    EXPECT_THROW(solve_batch_group({1, 1'000'000'000}, binomial(8, 0.5)), too_large);
    EXPECT_THROW(solve_batch_group({0, 1}, {1}), std::invalid_argument);
    EXPECT_THROW(solve_batch_group({1, -1}, {1}), std::invalid_argument);
    EXPECT_THROW(solve_batch_group({1, 1}, {0.5, 0.4}), std::invalid_argument);
    EXPECT_THROW(batch_distribution({NAN}), std::invalid_argument);
}

TEST(periodic_group, matches_the_reference) {
    for (const periodic_case& expected : periodic_cases) {
        SCOPED_TRACE(&expected - periodic_cases);
        const auto solved =
            solve_periodic_group(expected.group, {expected.sources, expected.frame});
        EXPECT_RELATIVE(solved.loss, expected.loss, digits);
        EXPECT_RELATIVE(solved.delay, expected.delay, digits);
        EXPECT_RELATIVE(solved.queue_mean, expected.queue_mean, digits);
        EXPECT_LT(solved.residual, 1e-13);
    }
}

struct tally {
    std::vector<double> lengths = std::vector<double>(16);
    std::vector<double> waits = std::vector<double>(16);
    double lost = 0;
};

/// Plays one set of phases cell by cell until it repeats, and counts its last frame.
void play(const channel_group& group, const std::vector<int>& arrivals, int frame, tally& seen) {
    const auto room = static_cast<std::size_t>(group.buffer.value_or(15));
    const int slots = frame * (group.buffer ? 2 * static_cast<int>(room) + 2 : 3);
    std::deque<int> queue;
    for (int slot = 0; slot < slots; ++slot) {
        const double counted = slot >= slots - frame ? 1 : 0;
        queue.insert(queue.end(), arrivals[slot % frame], slot);
        for (int channel = 0; channel < group.channels && !queue.empty(); ++channel) {
            seen.waits[slot - queue.front()] += counted;
            queue.pop_front();
        }
        for (; queue.size() > room; queue.pop_back()) seen.lost += counted;
        seen.lengths[queue.size()] += counted;
    }
}

void expect_brute_force(const channel_group& group, int sources, int frame, int groups) {
    SCOPED_TRACE(testing::Message() << sources << " sources, frame " << frame << ", channels "
                                    << group.channels << ", buffer " << group.buffer.value_or(-1));
    const int choices = frame * groups;
    tally seen;
    for (long set = std::lround(std::pow(choices, sources)); set-- > 0;) {
        std::vector<int> arrivals(choices, 0);
        for (long rest = set, k = 0; k < sources; ++k, rest /= choices) ++arrivals[rest % choices];
        play(group, arrivals, frame, seen);
    }
    const double slots = std::reduce(seen.lengths.begin(), seen.lengths.end());
    const double sent = std::reduce(seen.waits.begin(), seen.waits.end());
    for (double& count : seen.lengths) count /= slots;
    for (double& count : seen.waits) count /= sent;

    const auto solved = solve_periodic_group(group, {sources, frame, 1.0 / groups});
    EXPECT_RELATIVE(solved.loss, seen.lost / (seen.lost + sent), 1e-12);
    EXPECT_RELATIVE(solved.throughput, sent / slots, 1e-12);
    EXPECT_RELATIVE(solved.delay, moments_of(seen.waits).mean, 1e-12);
    expect_same_distribution(solved.queue_distribution, seen.lengths);
    expect_same_distribution(solved.delay_distribution, seen.waits);
}

TEST(periodic_group, equals_brute_force_below_at_and_above_capacity) {
    for (int channels = 1; channels <= 3; ++channels) {
        for (int frame = 1; frame <= 4; ++frame) {
            for (int sources = 1; sources <= 7; ++sources) {
                for (const int buffer : {0, 1, 3})
                    expect_brute_force({channels, buffer}, sources, frame, 1);
                if (sources > channels * frame) continue;
                expect_brute_force({channels, unlimited}, sources, frame, 1);
            }
        }
    }
}

TEST(periodic_group, equals_brute_force_when_sources_spread_over_groups) {
    expect_brute_force({1, 1}, 4, 5, 2);
    expect_brute_force({2, unlimited}, 5, 3, 3);
}

TEST(periodic_group, one_channel_has_a_closed_form_at_any_size) {
    // The mean wait of N·D/D/1 is ½ Σ_{k ≥ 1} (N − 1)(N − 2)…(N − k) / Fᵏ.
    for (const auto& [sources, frame] : {std::pair{300, 300}, {200, 1'000'000'000}}) {
        double wait = 0;
        double term = 0.5;
        for (int k = 1; k < sources; ++k) wait += term *= static_cast<double>(sources - k) / frame;
        EXPECT_RELATIVE(solve_periodic_group({}, {sources, frame}).delay, wait, digits);
    }
}

TEST(periodic_group, refuses_what_has_no_answer) {
    EXPECT_THROW(solve_periodic_group({2, unlimited}, {21, 10}), unstable);
    EXPECT_THROW(solve_periodic_group({2, 4}, {21, 10, 0.5}), solver_error);
    EXPECT_THROW(solve_periodic_group({2, 4}, {100'000, 100'000}), too_large);
    EXPECT_THROW(solve_periodic_group({2, 4}, {4, 0}), std::invalid_argument);
}

}  // namespace
}  // namespace crosspoint::analytical
