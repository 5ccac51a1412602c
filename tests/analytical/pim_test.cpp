#include <crosspoint/analytical/pim.hpp>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <random>

#include "analytical/backlog/split.hpp"
#include "analytical/pim/degree_matching.hpp"
#include "analytical/pim/tagged_matching.hpp"
#include "tests/analytical/input_queue_cases.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

constexpr std::array all_models{pim_model::best, pim_model::paper, pim_model::refined};

pim_switch square(int ports, int iterations, double load, std::optional<std::int64_t> buffer) {
    return {{ports, ports, iterations}, load, buffer};
}

TEST(backlog_split, equals_enumeration) {
    const series weights{1, 0.3, 2, 0.7};
    series logs;
    for (const double weight : weights) logs.push_back(std::log(weight));
    const backlog_split split(3, logs, 9, 4);
    for (std::size_t backlog = 0; backlog <= 9; ++backlog) {
        series busy(4);
        series first(4);
        for (std::size_t state = 0; state < 64; ++state) {
            const std::array l{state % 4, state / 4 % 4, state / 16};
            if (l[0] + l[1] + l[2] != backlog) continue;
            const double weight = weights[l[0]] * weights[l[1]] * weights[l[2]];
            busy[3 - std::count(l.begin(), l.end(), 0)] += weight;
            first[l[0]] += weight;
        }
        series found = split.busy(backlog);
        found.resize(4);
        EXPECT_THAT(found, testing::Pointwise(testing::DoubleNear(1e-13), normalised(busy)));
        EXPECT_NEAR(split.share(2, backlog), normalised(first)[2], 1e-13);
    }
}

TEST(degree_matching, is_exact_on_a_complete_graph) {
    for (const auto& [choosers, receivers] : {std::pair{1, 1}, {5, 5}, {3, 7}, {7, 3}, {70, 70}}) {
        for (const int iterations : {1, 2, 4, 100}) {
            const by_degree served =
                match_probabilities({binomial(receivers, 1), binomial(choosers, 1)}, iterations);
            const double exact = pim_saturation_throughput({choosers, receivers, iterations, true});
            EXPECT_NEAR(served.chooser.back(), exact, 1e-7);
            EXPECT_NEAR(served.receiver.back() * receivers, exact * choosers, 1e-6);
        }
    }
}

TEST(degree_matching, is_exact_for_one_iteration_on_independent_edges) {
    const by_degree degrees{binomial(6, 0.2), binomial(9, 0.2)};
    const double picks_it = (1 - std::pow(0.8, 6)) / 6;
    EXPECT_NEAR(dot(match_probabilities(degrees, 1).receiver, degrees.receiver),
                1 - std::pow(1 - picks_it, 9), 1e-14);
}

TEST(tagged_matching, gives_the_saturation_throughput_and_loses_no_probability) {
    constexpr int ports = 7;
    rival_behaviour backlogged{series(ports + 1), series(ports + 1), series(ports + 1)};
    backlogged.idle_but_j[1] = 1;
    for (int n = 1; n <= ports; ++n) backlogged.picks_j[n] = 1.0 / n;
    for (const int iterations : {1, 2, 3, 50}) {
        EXPECT_NEAR(ports * tagged_outcomes(backlogged, iterations, true)[6][6][tagged_voq],
                    pim_saturation_throughput({ports, ports, iterations}), 1e-13);
        for (const auto& row : tagged_outcomes(backlogged, iterations, iterations % 2 == 0)) {
            for (const outcome& served : row)
                EXPECT_NEAR(total({served.begin(), served.end()}), 1, 1e-13);
        }
    }
}

TEST(pim_paper, equals_an_independent_reconstruction) {
    for (const auto& [iterations, load, delay, loss] : {std::tuple{1, 0.6, 6.444621, 1.309339e-05},
                                                        {1, 0.95, 98.12741, 0.3092597},
                                                        {2, 0.6, 1.459042, 8.641555e-11},
                                                        {2, 0.95, 39.25875, 0.05891858},
                                                        {3, 0.6, 1.442463, 7.982088e-11},
                                                        {3, 0.95, 20.96147, 0.01185125}}) {
        const auto result = solve_pim(square(8, iterations, load, 10), pim_model::paper);
        EXPECT_RELATIVE(result.delay, delay, 1e-4);
        EXPECT_RELATIVE(result.loss, loss, 1e-4);
    }
}

TEST(pim_best, meets_its_targets_against_an_independent_simulator) {
    double summed_error = 0;
    for (const auto& c : reference::pim_cases) {
        const auto result =
            solve_pim({{c.ports, c.ports, c.iterations, c.input_first}, c.load, 10});
        EXPECT_RELATIVE(result.throughput, c.throughput.value, 0.005);
        EXPECT_RELATIVE(result.delay, c.delay.value, 0.15);
        summed_error += std::abs(result.delay / c.delay.value - 1);
    }
    EXPECT_LT(summed_error / double(reference::pim_cases.size()), 0.05);
}

TEST(pim_refined, is_close_to_the_scheduler_that_it_models) {
    for (const auto& c : reference::pim_cases) {
        if (!c.input_first || c.ports > 8) continue;
        const auto result =
            solve_pim(square(c.ports, c.iterations, c.load, 10), pim_model::refined);
        EXPECT_RELATIVE(result.delay, c.delay.value, 0.15);
    }
}

TEST(pim_best, is_close_to_the_exact_chain_of_small_switches) {
    for (const auto& [inputs, outputs] : {std::pair{2, 2}, {3, 2}, {2, 3}, {3, 1}}) {
        const pim_crossbar crossbar{inputs, outputs, 1};
        const double load = 0.8 * pim_saturation_throughput(crossbar);
        const std::vector rates(inputs, series(outputs, load / outputs));
        const auto exact = solve_pim_chain(crossbar, rates, 2);
        const auto result = solve_pim({crossbar, load, 2});
        EXPECT_RELATIVE(result.throughput, exact.throughput, 0.02);
        EXPECT_RELATIVE(result.delay, exact.delay, 0.15);
    }
}

// The tagged-queue chain is arranged by row rivals with a buffer of 5, and by length with more.
TEST(pim, an_unlimited_buffer_is_the_limit_of_a_large_one) {
    for (const pim_model model : all_models) {
        const double unlimited = solve_pim(square(7, 2, 0.4, {}), model).delay;
        EXPECT_RELATIVE(solve_pim(square(7, 2, 0.4, 60), model).delay, unlimited, 1e-4);
        EXPECT_RELATIVE(solve_pim(square(7, 2, 0.4, 5), model).delay, unlimited, 1e-4);
    }
}

TEST(pim_best, is_continuous_where_a_limit_takes_over) {
    EXPECT_RELATIVE(solve_pim(square(8, 2, 0.00101, 4)).delay / 0.00101,
                    solve_pim(square(8, 2, 0.00099, 4)).delay / 0.00099, 0.005);
    // (saturation / load)^buffer passes 1e-7 between these two.
    const double nearly = solve_pim(square(8, 1, 0.9, 51)).queue_mean;
    EXPECT_NEAR(solve_pim(square(8, 1, 0.9, 52)).queue_mean, nearly + 1, 1e-3);
}

TEST(pim_best, loses_less_with_each_cell_of_buffer) {
    double loss = 1;
    for (const int buffer : {1, 2, 5, 10, 30, 64, 65, 100}) {
        const double next = solve_pim(square(8, 3, 0.85, buffer)).loss;
        EXPECT_GT(next, 0);
        EXPECT_LT(next, std::exchange(loss, next));
    }
}

TEST(pim_best, gives_a_consistent_answer_for_any_switch) {
    std::mt19937 random(1);
    const auto pick = [&](std::initializer_list<double> list) {
        return list.begin()[random() % list.size()];
    };
    for (int trial = 0; trial < 120; ++trial) {
        const int inputs = trial == 0 ? 67 : int(pick({1, 2, 3, 5, 8, 13}));
        const int outputs = trial % 4 == 3 ? int(pick({1, 2, 6, 11})) : inputs;
        pim_switch fabric{{inputs, outputs, int(pick({1, 2, 3, 20})), trial % 2 == 0}, 0, {}};
        const double saturation = pim_saturation_throughput(fabric.crossbar);
        const double share = pick({0, 1e-6, 0.01, 0.3, 0.7, 0.9, 1, 1.05, 2});
        fabric.load = std::min(1.0, share * saturation);
        if (share > 0.9 || trial % 3 == 0) fabric.buffer = int(pick({1, 2, 7, 20}));
        SCOPED_TRACE(trial);
        const auto result = solve_pim(fabric);
        // Saturation is no bound: with a buffer of 1, empty VOQs leave fewer picks to collide.
        EXPECT_LE(result.throughput, std::min(fabric.load, 1.0001 * outputs / inputs));
        EXPECT_NEAR(total(result.queue_distribution), 1, 1e-9);
        EXPECT_RELATIVE(result.delay * result.throughput,
                        outputs * mean_of(result.queue_distribution), 1e-9);
        EXPECT_LT(result.residual, 1e-5);
    }
}

TEST(pim, refuses_what_it_cannot_answer) {
    for (const pim_model model : all_models) {
        EXPECT_THROW(solve_pim(square(16, 1, 0.65, {}), model), unstable);
        EXPECT_THAT(
            [&] { solve_pim(square(1024, 3, 0.9, 10), model); },
            testing::ThrowsMessage<too_large>(testing::HasSubstr("1024 ports; the limit is")));
        EXPECT_THROW(solve_pim(square(4, 1, 1.1, 10), model), std::invalid_argument);
        EXPECT_THROW(solve_pim(square(4, 1, 0.5, 0), model), std::invalid_argument);
    }
    EXPECT_THROW(solve_pim(square(4, 4, 0.99999, {})), too_large);
    EXPECT_THROW(solve_pim({{4, 5, 1}, 0.5, 10}, pim_model::paper), std::invalid_argument);
}

}  // namespace
}  // namespace crosspoint::analytical
