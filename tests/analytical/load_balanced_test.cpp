#include <gtest/gtest.h>

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/load_balanced.hpp>
#include <crosspoint/analytical/multichannel.hpp>
#include <random>
#include <stdexcept>

#include "tests/analytical/load_balanced_cases.hpp"
#include "tests/analytical/load_balanced_switches.hpp"
#include "tests/analytical/relative.hpp"

namespace crosspoint::analytical {
namespace {

using enum load_balanced_method;

constexpr double digits = 1e-9;

void expect_paths(const std::vector<path_figures>& actual,
                  const std::vector<path_figures>& expected) {
    ASSERT_EQ(actual.size(), expected.size());
    for (std::size_t k = 0; k < actual.size(); ++k) {
        EXPECT_RELATIVE(actual[k].loss, expected[k].loss, digits) << k;
        EXPECT_RELATIVE(actual[k].packet_loss, expected[k].packet_loss, digits) << k;
        EXPECT_RELATIVE(actual[k].delay, expected[k].delay, digits) << k;
    }
}

TEST(load_balanced_solver, matches_the_reference_for_identical_inputs) {
    for (const auto& [buffer, packet_length, start, positions] : identical_cases()) {
        SCOPED_TRACE(testing::Message() << positions.size() << " ports, buffer " << buffer);
        const auto fabric =
            cyclic_switch(uniform_inputs(positions.size(), start, 1 / packet_length), buffer);
        const auto solved = solve_load_balanced(fabric);
        expect_paths(solved.positions, positions);
        EXPECT_LT(solved.residual, 1e-12);
    }
}

TEST(load_balanced_solver, matches_the_reference_for_unequal_inputs) {
    expect_paths(solve_load_balanced(cyclic_switch(unequal_inputs(), 4)).paths,
                 {std::begin(unequal_paths), std::end(unequal_paths)});
}

TEST(load_balanced_solver, gives_the_papers_equations_as_printed) {
    for (const auto& [buffer, end, start, equation_17, equation_20] : printed_cases) {
        const auto printed = load_balanced_as_printed(uniform_inputs(3, start, end), buffer);
        EXPECT_RELATIVE(printed.cell_loss, equation_17, digits) << buffer;
        // The reference for (20) also carries an absolute rounding error.
        EXPECT_NEAR(printed.packet_loss, equation_20, digits * equation_20 + 1e-18) << buffer;
    }
    EXPECT_THROW(load_balanced_as_printed(uniform_inputs(4, 0.5, 0.5), 5), solver_error);
}

TEST(load_balanced_solver, lumped_and_kronecker_chains_agree) {
    std::mt19937 random(1);
    const auto pick = [&random](std::initializer_list<double> options) {
        return options.begin()[random() % options.size()];
    };
    for (int trial = 0; trial < 80; ++trial) {
        const std::size_t ports = 2 + trial % 4;
        const double end = pick({1, 0.6, 0.2, 0.02, 0.002});
        const double load = pick({0.01, 0.3, 0.8, 0.98, 1});
        const double hot_share = pick({0, 0.3, 0.5, 0.9, 1});
        const auto buffer = static_cast<int>(pick({1, 2, 3, 8, 20}));
        SCOPED_TRACE(testing::Message() << ports << " ports, end " << end << ", load " << load
                                        << ", share " << hot_share << ", buffer " << buffer);
        auto inputs = uniform_inputs(ports, load * end / (1 - load + load * end), end);
        for (packet_input& input : inputs) {
            input.routing.assign(ports, (1 - hot_share) / static_cast<double>(ports - 1));
            input.routing[0] = hot_share;
        }
        const auto fabric = cyclic_switch(inputs, buffer);
        expect_paths(solve_load_balanced(fabric, lumped).paths,
                     solve_load_balanced(fabric, kronecker).paths);
    }
}

TEST(load_balanced_solver, five_ports_with_nothing_to_merge_agree_with_the_lumped_chain) {
    auto inputs = uniform_inputs(5, 0.9, 0.2);
    const auto expected = solve_load_balanced(cyclic_switch(inputs, 3));
    for (packet_input& input : inputs) {
        for (int output = 0; output < 5; ++output) input.end[output] += output * 1e-13;
    }
    expect_paths(solve_load_balanced(cyclic_switch(inputs, 3)).paths, expected.paths);
}

TEST(load_balanced_solver, single_cells_agree_by_independent_batches_and_kronecker) {
    auto inputs = unequal_inputs();
    for (packet_input& input : inputs) input.end.assign(3, 1.0);
    for (const auto buffer : {std::optional<std::int64_t>{6}, {}}) {
        const auto fabric = cyclic_switch(inputs, buffer);
        expect_paths(solve_load_balanced(fabric).paths,
                     solve_load_balanced(fabric, kronecker).paths);
    }
}

TEST(load_balanced_solver, single_cells_are_lost_as_in_an_output_queue) {
    const auto fabric = cyclic_switch(uniform_inputs(65, 0.8, 1), 7);
    const auto queue = solve_batch_group({1, 6}, batch_distribution(std::vector(65, 0.8 / 65)));
    for (const auto method : {quickest, lumped}) {
        const auto solved = solve_load_balanced(fabric, method);
        EXPECT_RELATIVE(solved.overall.loss, queue.loss, digits);
        EXPECT_RELATIVE(solved.overall.packet_loss_at_most, queue.loss, digits);
        EXPECT_RELATIVE(solved.throughput, queue.throughput, digits);
    }
}

TEST(load_balanced_solver, an_unlimited_buffer_is_the_limit_of_finite_ones) {
    const auto inputs = uniform_inputs(4, 0.3, 0.2);
    const auto endless = solve_load_balanced(cyclic_switch(inputs, std::nullopt));
    EXPECT_EQ(endless.overall.loss, 0);
    for (const std::int64_t buffer : {200L, 1'000'000'000L}) {
        EXPECT_RELATIVE(endless.overall.delay,
                        solve_load_balanced(cyclic_switch(inputs, buffer)).overall.delay, digits);
    }
}

TEST(load_balanced_solver, the_pattern_moves_loss_between_pairs_but_not_its_total) {
    const auto even = solve_load_balanced(cyclic_switch(uniform_inputs(4, 0.9, 0.2), 5));
    EXPECT_RELATIVE(even.pairs[0].loss, (even.positions[0].loss + even.positions[2].loss) / 2,
                    digits);
    EXPECT_RELATIVE(even.pairs[1].loss, (even.positions[1].loss + even.positions[3].loss) / 2,
                    digits);
    EXPECT_DOUBLE_EQ(even.pairs[1].packet_loss_at_least, even.positions[3].packet_loss);

    const auto reversed = solve_load_balanced(cyclic_switch(uniform_inputs(4, 0.9, 0.2), 5, true));
    EXPECT_RELATIVE(reversed.overall.loss, even.overall.loss, digits);

    const auto odd = solve_load_balanced(cyclic_switch(uniform_inputs(5, 0.9, 0.2), 5));
    for (const flow_figures& pair : odd.pairs) EXPECT_RELATIVE(pair.loss, odd.overall.loss, digits);
}

TEST(load_balanced_solver, bounds_hold_the_simulated_packet_loss) {
    const struct {
        int buffer;
        double start, simulated;
    } cases[] = {{1, 0.9, 0.592749}, {10, 0.9, 0.153522}, {10, 0.2, 0.004241}};
    for (const auto& [buffer, start, simulated] : cases) {
        const auto overall =
            solve_load_balanced(cyclic_switch(uniform_inputs(3, start, 0.2), buffer)).overall;
        EXPECT_LT(overall.packet_loss_at_least, simulated);
        EXPECT_GT(overall.packet_loss_at_most, simulated);
    }
}

TEST(load_balanced_solver, a_lone_sender_is_never_lost) {
    const auto one_port =
        solve_load_balanced(cyclic_switch(uniform_inputs(1, 1, 0.2), std::nullopt));
    EXPECT_DOUBLE_EQ(one_port.throughput, 1);
    EXPECT_DOUBLE_EQ(one_port.overall.delay, 1);

    auto inputs = uniform_inputs(3, 1, 0.2);
    for (int i = 0; i < 3; ++i) {
        inputs[i].routing.assign(3, 0.0);
        inputs[i].routing[i] = 1;
    }
    const auto permutation = solve_load_balanced(cyclic_switch(inputs, 4));
    EXPECT_EQ(permutation.overall.loss, 0);
    EXPECT_DOUBLE_EQ(permutation.overall.delay, 2);
    EXPECT_EQ(solve_load_balanced(cyclic_switch(uniform_inputs(3, 0, 0.2), 4)).throughput, 0);
}

TEST(load_balanced_solver, refuses_what_it_cannot_answer) {
    const auto solve = [](const auto& inputs, std::optional<std::int64_t> buffer) {
        return solve_load_balanced(cyclic_switch(inputs, buffer));
    };
    EXPECT_THROW(solve(uniform_inputs(4, 1, 0.2), std::nullopt), unstable);
    EXPECT_THROW(solve(uniform_inputs(512, 0.001, 0.001), 300), too_large);
    EXPECT_THROW(solve(uniform_inputs(4, 0.9, 0.2), 0), std::invalid_argument);

    auto inputs = uniform_inputs(64, 0.9, 0.2);
    inputs[1].start = 0.5;
    EXPECT_THROW(solve(inputs, 4), too_large);
    EXPECT_THROW(solve_load_balanced(cyclic_switch(inputs, 4), lumped), std::invalid_argument);
    inputs[1].routing[0] = 0.5;
    EXPECT_THROW(solve(inputs, 4), std::invalid_argument);

    auto fabric = cyclic_switch(uniform_inputs(3, 0.9, 0.2), 4);
    fabric.first_stage[1] = {0, 1, 2};
    EXPECT_THROW(solve_load_balanced(fabric), solver_error);
    fabric.first_stage[1] = {0, 1, 1};
    EXPECT_THROW(solve_load_balanced(fabric), std::invalid_argument);
}

}  // namespace
}  // namespace crosspoint::analytical
