#include "analytical/markov/qbd.hpp"

#include <gtest/gtest.h>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <random>

#include "analytical/markov/fixed_point.hpp"
#include "analytical/markov/gth.hpp"
#include "analytical/markov/occupancy.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::MatrixXd;

MatrixXd scalar(double value) {
    return MatrixXd::Constant(1, 1, value);
}

MatrixXd random_block(Eigen::Index rows, Eigen::Index columns, std::mt19937& random) {
    MatrixXd block(rows, columns);
    for (Eigen::Index k = 0; k < block.size(); ++k) block(k) = double(random() % 1000 + 1) / 1000;
    return block;
}

finite_qbd_solution solve_repeating(std::size_t top, const qbd_level& level) {
    return solve_finite_qbd(top, [&](std::size_t) -> const qbd_level& { return level; });
}

TEST(occupancy, inverts_the_generator) {
    std::mt19937 random(1);
    for (const int n : {1, 2, 7, 33, 101}) {
        MatrixXd moves = random_block(n, n, random);
        const Eigen::VectorXd exits = random_block(n, 1, random);
        const MatrixXd time_in = occupancy(moves, exits);
        moves.diagonal() -= moves.rowwise().sum() + exits;
        EXPECT_LT((multiply(time_in, moves) + MatrixXd::Identity(n, n)).norm(), 1e-11) << n;
    }
    EXPECT_THROW(occupancy(MatrixXd::Ones(2, 2), Eigen::VectorXd::Zero(2)), std::invalid_argument);
}

TEST(finite_qbd, equals_the_whole_chain_when_levels_differ) {
    std::mt19937 random(2);
    const std::vector<int> sizes{1, 3, 2, 5};
    const std::vector<int> starts{0, 1, 4, 6};
    std::vector<qbd_level> levels(4);
    MatrixXd whole = MatrixXd::Zero(11, 11);
    const auto draw = [&](int from, int to) -> MatrixXd {
        return whole.block(starts[from], starts[to], sizes[from], sizes[to]) =
                   random_block(sizes[from], sizes[to], random);
    };
    for (int l = 0; l < 4; ++l) {
        levels[l].local = draw(l, l);
        if (l > 0) levels[l].down = draw(l, l - 1);
        if (l < 3) levels[l].up = draw(l, l + 1);
    }
    const Eigen::RowVectorXd expected = Eigen::RowVectorXd::Map(gth(whole).probability.data(), 11);
    const qbd_blocks blocks = [&](std::size_t l) -> const qbd_level& { return levels[l]; };
    const auto solution = solve_finite_qbd(3, blocks);
    for (int l = 0; l < 4; ++l) {
        EXPECT_TRUE(solution.levels[l].isApprox(expected.segment(starts[l], sizes[l]), 1e-13));
    }
    EXPECT_LT(solution.residual, 1e-14);
    levels[2].down = scalar(1);
    EXPECT_THROW(solve_finite_qbd(3, blocks), std::invalid_argument);
}

TEST(finite_qbd, keeps_tiny_probabilities_and_survives_overload) {
    const auto light = solve_repeating(200, {scalar(1), scalar(0), scalar(0.1)});
    EXPECT_NEAR(light.levels[200](0) / 0.9e-200, 1, 1e-12);
    const auto heavy = solve_repeating(2000, {scalar(1), scalar(0), scalar(10)});
    EXPECT_NEAR(heavy.levels[2000](0), 0.9, 1e-13);
}

TEST(infinite_qbd, is_the_limit_of_the_finite_chain) {
    std::mt19937 random(3);
    const qbd_level level{2 * random_block(4, 4, random), random_block(4, 4, random),
                          random_block(4, 4, random)};
    const auto finite = solve_repeating(400, level);
    double mean = 0;
    double square = 0;
    for (int l = 0; l <= 400; ++l) {
        mean += l * finite.levels[l].sum();
        square += l * l * finite.levels[l].sum();
    }
    const auto infinite = solve_infinite_qbd({level, level}, level);
    EXPECT_NEAR(infinite.mean_level / mean, 1, 1e-12);
    EXPECT_NEAR(infinite.level_second_moment / square, 1, 1e-12);
    EXPECT_TRUE((infinite.levels[2] * infinite.rate).isApprox(finite.levels[3], 1e-12));
    EXPECT_LT(infinite.residual, 1e-14);
}

TEST(infinite_qbd, solves_up_to_capacity_and_refuses_it) {
    const qbd_level near{scalar(1), scalar(0), scalar(0.9999)};
    EXPECT_NEAR(solve_infinite_qbd({near}, near).mean_level, 9999, 1e-6);
    const qbd_level full{scalar(1), scalar(0), scalar(1)};
    EXPECT_THROW(solve_infinite_qbd({full}, full), unstable);
}

TEST(fixed_point, accelerates_a_slow_contraction) {
    const vector_map map = [](const std::vector<double>& x) {
        return std::vector<double>{0.999 * x[0] + 0.001 * std::cos(x[1]), (x[0] + x[1]) / 2};
    };
    const auto solution = solve_fixed_point(map, {0, 0}, {.tolerance = 1e-13});
    EXPECT_NEAR(solution.value[0], 0.7390851332151607, 1e-9);
    EXPECT_LT(solution.steps, 50U);
    EXPECT_THROW(solve_fixed_point(map, {0, 0}, {.memory = 0}), not_converged);
}

TEST(fixed_point, reports_a_map_without_one) {
    const vector_map map = [](const std::vector<double>& x) { return std::vector{x[0] + 1}; };
    EXPECT_THROW(solve_fixed_point(map, {0}), not_converged);
}

}  // namespace
}  // namespace crosspoint::analytical
