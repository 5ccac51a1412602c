#include <gtest/gtest.h>

#include <cmath>
#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>
#include <set>
#include <stdexcept>

#include "analytical/crossbar/pim_matchings.hpp"
#include "analytical/markov/gth.hpp"

namespace crosspoint::analytical {
namespace {

// Reference values come from an independent solver, to ten decimals.
constexpr double printed = 1e-10;

std::vector<std::vector<double>> uniform_rates(int inputs, int outputs, double load) {
    return {static_cast<std::size_t>(inputs), std::vector<double>(outputs, load / outputs)};
}

TEST(pim_saturation, matches_the_reference) {
    const struct {
        int ports, iterations;
        double throughput;
    } cases[] = {
        {2, 1, 0.75},
        {2, 3, 1.0},
        {2, 5, 1.0},
        {4, 2, 0.9555121528},
        {4, 4, 1.0},
        {8, 1, 0.6563910842},
        {8, 3, 0.9924733219},
        {8, 5, 0.9999999957},
        {16, 2, 0.8814941941},
        {16, 4, 0.998890499},
        {32, 1, 0.6379447107},
        {32, 3, 0.959761398},
        {32, 5, 0.9998675834},
        {44, 2, 0.8705123042},
        {44, 4, 0.9900632481},
        {45, 1, 0.6362463817},
        {45, 3, 0.9567550571},
        {45, 5, 0.9995187266},
        {64, 2, 0.8686560581},
        {64, 4, 0.9869335468},
        {256, 1, 0.6328402451},
        {256, 3, 0.9513032854},
        {256, 5, 0.9944954436},
        {1024, 2, 0.8649106532},
        {1024, 4, 0.9819650586},
    };
    for (const auto& [ports, iterations, throughput] : cases) {
        EXPECT_NEAR(pim_saturation_throughput({ports, ports, iterations}), throughput, printed)
            << ports << " ports, " << iterations << " iterations";
    }
}

TEST(pim_saturation, one_iteration_has_a_closed_form_for_either_side) {
    EXPECT_NEAR(pim_saturation_throughput({65, 1000, 1}), 1 - std::pow(64.0 / 65, 1000), 1e-13);
    EXPECT_NEAR(pim_saturation_throughput({65, 1000, 1, true}),
                1000 * (1 - std::pow(0.999, 65)) / 65, 1e-13);
}

TEST(pim_saturation, equals_the_enumeration_of_matchings) {
    std::vector<voq_ports> voqs(12);
    for (int v = 0; v < 12; ++v) voqs[v] = {v / 4, v % 4};
    for (const bool inputs_first : {false, true}) {
        const pim_crossbar crossbar{3, 4, 2, inputs_first};
        pim_matchings matchings(crossbar, voqs);
        double matched = 0;
        for (const auto& [set, probability] : matchings.of(0xfff)) {
            matched += probability * __builtin_popcount(set);
        }
        EXPECT_NEAR(pim_saturation_throughput(crossbar), matched / 3, 1e-14);
    }
}

TEST(pim_saturation, enough_iterations_match_the_smaller_side) {
    EXPECT_EQ(pim_saturation_throughput({1, 1, 1}), 1);
    EXPECT_EQ(pim_saturation_throughput({200, 50, 1'000'000'000}), 0.25);
    EXPECT_THROW(pim_saturation_throughput({4, 4, 0}), std::invalid_argument);
    EXPECT_THROW(pim_saturation_throughput({1'000'000, 4, 1}), too_large);
}

/// The chain of every head's destination, with nothing lumped. The lowest input wins.
double naive_fifo_throughput(int inputs, int outputs) {
    const auto states = static_cast<std::size_t>(std::lround(std::pow(outputs, inputs)));
    banded_matrix chain(states, states, states);
    std::vector<double> departures(states);
    for (std::size_t from = 0; from < states; ++from) {
        for (std::size_t to = 0; to < states; ++to) {
            std::set<std::size_t> busy;
            double probability = 1;
            for (std::size_t digit = 1; digit < states; digit *= outputs) {
                const std::size_t head = from / digit % outputs;
                if (busy.insert(head).second) {
                    probability /= outputs;
                } else if (to / digit % outputs != head) {
                    probability = 0;
                }
            }
            chain(from, to) = probability;
            departures[from] = static_cast<double>(busy.size());
        }
    }
    const std::vector<double> probability = gth(chain).probability;
    double cells = 0;
    for (std::size_t state = 0; state < states; ++state)
        cells += probability[state] * departures[state];
    return cells / inputs;
}

TEST(fifo_saturation, matches_the_reference) {
    const std::pair<int, double> cases[] = {
        {1, 1.0}, {3, 0.6825396825}, {5, 0.6399174807}, {7, 0.6233705315}, {16, 0.6016155941}};
    for (const auto& [ports, throughput] : cases) {
        const auto solved = solve_fifo_saturation(ports, ports);
        EXPECT_NEAR(solved.throughput, throughput, printed) << ports;
        EXPECT_LT(solved.residual, 1e-12);
    }
}

TEST(fifo_saturation, equals_the_unlumped_chain_on_any_shape) {
    for (const auto& [inputs, outputs] : {std::pair{5, 3}, {3, 5}, {7, 2}, {2, 9}, {4, 4}}) {
        EXPECT_NEAR(solve_fifo_saturation(inputs, outputs).throughput,
                    naive_fifo_throughput(inputs, outputs), 1e-12);
    }
}

TEST(fifo_saturation, one_and_two_outputs_have_closed_forms) {
    EXPECT_NEAR(solve_fifo_saturation(100, 1).throughput, 0.01, 1e-15);
    for (const int inputs : {2, 3, 65, 1024}) {
        EXPECT_NEAR(solve_fifo_saturation(inputs, 2).throughput * inputs, 2 - 1.0 / inputs, 1e-9);
    }
}

TEST(fifo_saturation, approaches_its_limit_as_one_over_the_size) {
    EXPECT_NEAR(fifo_saturation_limit(1), 2 - std::sqrt(2), 1e-15);
    const double extrapolated =
        2 * solve_fifo_saturation(32, 16).throughput - solve_fifo_saturation(16, 8).throughput;
    EXPECT_NEAR(extrapolated, fifo_saturation_limit(2), 1.0 / (32 * 32));
}

TEST(fifo_saturation, refuses_bad_and_large_switches) {
    EXPECT_THROW(solve_fifo_saturation(0, 4), std::invalid_argument);
    EXPECT_THROW(solve_fifo_saturation(1024, 1024), too_large);
    EXPECT_THROW(fifo_saturation_limit(NAN), std::invalid_argument);
}

TEST(pim_chain, matches_the_reference) {
    const auto outputs_first = solve_pim_chain({2, 2, 1}, uniform_rates(2, 2, 0.6), 4);
    EXPECT_NEAR(outputs_first.throughput, 0.5988798748, printed);
    EXPECT_NEAR(outputs_first.delay, 0.875362194, printed);
    EXPECT_NEAR(outputs_first.loss, 0.0018668753, printed);
    EXPECT_LT(outputs_first.residual, 1e-15);

    const auto inputs_first = solve_pim_chain({2, 2, 1, true}, uniform_rates(2, 2, 0.6), 4);
    EXPECT_NEAR(inputs_first.throughput, 0.5991466557, printed);
    EXPECT_NEAR(inputs_first.delay, 0.8432055122, printed);
    EXPECT_NEAR(inputs_first.loss, 0.0014222406, printed);
}

TEST(pim_chain, one_output_with_ample_buffers_is_an_output_queue) {
    const auto chain = solve_pim_chain({2, 1, 1}, {{0.1}, {0.3}}, 30);
    const auto queue = solve_batch_group({}, batch_distribution({0.1, 0.3}));
    EXPECT_NEAR(chain.delay, queue.delay, 1e-14);
    EXPECT_NEAR(2 * chain.queue_mean, queue.queue_mean, 1e-14);
}

TEST(pim_chain, pools_the_queue_length_over_idle_voqs_too) {
    // Two full-rate inputs share output 0, so one of the four VOQs holds 3 cells and one holds 2.
    const auto chain = solve_pim_chain({2, 2, 1}, {{1, 0}, {1, 0}}, 3);
    EXPECT_NEAR(chain.throughput, 0.5, 1e-14);
    EXPECT_NEAR(chain.loss, 0.5, 1e-14);
    EXPECT_NEAR(chain.queue_mean, 1.25, 1e-14);
    EXPECT_NEAR(chain.queue_variance, 13.0 / 4 - 1.25 * 1.25, 1e-14);
}

TEST(pim_chain, traffic_without_conflict_never_waits) {
    for (const auto& chain : {solve_pim_chain({2, 2, 1}, {{0, 1}, {1, 0}}, 5),
                              solve_pim_chain({1, 5, 1}, uniform_rates(1, 5, 1), 2)}) {
        EXPECT_NEAR(chain.throughput, 1, 1e-14);
        EXPECT_EQ(chain.delay, 0);
        EXPECT_EQ(chain.loss, 0);
    }
}

TEST(pim_chain, more_iterations_carry_more) {
    const auto rates = uniform_rates(3, 3, 0.9);
    EXPECT_GT(solve_pim_chain({3, 3, 2}, rates, 1).throughput,
              solve_pim_chain({3, 3, 1}, rates, 1).throughput);
}

TEST(pim_chain, handles_edges_and_refuses_the_rest) {
    EXPECT_EQ(solve_pim_chain({2, 2, 1}, uniform_rates(2, 2, 0), 4).delay, 0);
    EXPECT_EQ(solve_pim_chain({2, 2, 1}, uniform_rates(2, 2, 0.5), 0).loss, 1);
    EXPECT_THROW(solve_pim_chain({2, 2, 1}, uniform_rates(2, 2, 1.2), 4), std::invalid_argument);
    EXPECT_THROW(solve_pim_chain({2, 2, 1}, uniform_rates(2, 3, 0.5), 4), std::invalid_argument);
    EXPECT_THROW(solve_pim_chain({2, 2, 1}, uniform_rates(2, 2, 0.5), 20), too_large);
    EXPECT_THROW(solve_pim_chain({65, 65, 1}, uniform_rates(65, 65, 0.5), 1), too_large);
}

}  // namespace
}  // namespace crosspoint::analytical
