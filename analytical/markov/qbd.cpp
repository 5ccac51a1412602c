#include "analytical/markov/qbd.hpp"

#include <fmt/core.h>
#include <Eigen/LU>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <stdexcept>

#include "analytical/markov/gth.hpp"
#include "analytical/markov/occupancy.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

void check_shapes(const qbd_level& lower, const qbd_level& upper, std::size_t level) {
    const auto m = lower.local.rows();
    const auto n = upper.local.rows();
    if (lower.local.cols() != m || upper.local.cols() != n || lower.up.rows() != m ||
        lower.up.cols() != n || upper.down.rows() != n || upper.down.cols() != m) {
        throw std::invalid_argument(
            fmt::format("the blocks of levels {} and {} do not fit together", level - 1, level));
    }
}

RowVectorXd stationary(const MatrixXd& moves) {
    return RowVectorXd::Map(gth(moves).probability.data(), moves.rows());
}

// Levels 0 to `top`, unscaled. `censored` holds the moves within `top`, excursions above included.
std::vector<RowVectorXd> reduce_levels(std::size_t top, const qbd_blocks& blocks,
                                       MatrixXd censored) {
    std::vector<MatrixXd> rates(top);
    for (std::size_t level = top; level > 0; --level) {
        const qbd_level& lower = blocks(level - 1);
        const qbd_level& upper = blocks(level);
        check_shapes(lower, upper, level);
        rates[level - 1] = multiply(lower.up, occupancy(censored, upper.down.rowwise().sum()));
        censored = lower.local + multiply(rates[level - 1], upper.down);
    }

    // The levels of an overloaded queue grow geometrically, so each keeps its own exponent.
    std::vector<RowVectorXd> levels{stationary(censored)};
    std::vector<long> exponents{0};
    long largest = 0;
    for (const MatrixXd& rate : rates) {
        const RowVectorXd next = levels.back() * rate;
        int exponent = 0;
        std::frexp(next.sum(), &exponent);
        levels.emplace_back(next.unaryExpr([&](double p) { return std::ldexp(p, -exponent); }));
        exponents.push_back(exponents.back() + exponent);
        largest = std::max(largest, exponents.back());
    }
    for (std::size_t level = 0; level <= top; ++level) {
        levels[level] *= std::scalbln(1.0, exponents[level] - largest);
    }
    return levels;
}

// Over the first `count` levels; `levels` may hold one more, which then feeds the last.
double unbalanced_share(const std::vector<RowVectorXd>& levels, std::size_t count,
                        const qbd_blocks& blocks) {
    double unbalanced = 0;
    double flow = 0;
    for (std::size_t level = 0; level < count; ++level) {
        const qbd_level& here = blocks(level);
        MatrixXd local = here.local;
        local.diagonal().setZero();
        VectorXd leaving = local.rowwise().sum();
        RowVectorXd in = levels[level] * local;
        if (level > 0) {
            leaving += here.down.rowwise().sum();
            in += levels[level - 1] * blocks(level - 1).up;
        }
        if (level + 1 < levels.size()) {
            leaving += here.up.rowwise().sum();
            in += levels[level + 1] * blocks(level + 1).down;
        }
        const RowVectorXd out = levels[level].cwiseProduct(leaving.transpose());
        unbalanced += (in - out).cwiseAbs().sum();
        flow += out.sum();
    }
    return flow > 0 ? unbalanced / flow : 0;
}

void require_downward_drift(const qbd_level& level) {
    const RowVectorXd phases = stationary(level.down + level.local + level.up);
    const double up = (phases * level.up).sum();
    const double down = (phases * level.down).sum();
    if (!(up < down)) {
        throw unstable(fmt::format(
            "the queue has no steady state: it grows at rate {:.6g} and shrinks at {:.6g}", up,
            down));
    }
}

// G: the phase in which the chain first reaches the level below. Round k doubles the step to 2^k.
MatrixXd first_passage(const qbd_level& level) {
    constexpr int most_rounds = 64;
    constexpr double negligible = 1e-18;
    MatrixXd stay = occupancy(level.local, (level.down + level.up).rowwise().sum());
    MatrixXd down = multiply(stay, level.down);
    MatrixXd up = multiply(stay, level.up);
    MatrixXd passage = down;
    MatrixXd still_above = up;
    for (int round = 0; round < most_rounds; ++round) {
        if (still_above.rowwise().sum().maxCoeff() < negligible) return passage;
        const MatrixXd down_twice = multiply(down, down);
        const MatrixXd up_twice = multiply(up, up);
        stay = occupancy(multiply(down, up) + multiply(up, down),
                         (down_twice + up_twice).rowwise().sum());
        down = multiply(stay, down_twice);
        up = multiply(stay, up_twice);
        passage += multiply(still_above, down);
        still_above = multiply(still_above, up);
    }
    throw not_converged(fmt::format("logarithmic reduction stopped at residual {:.3g}",
                                    still_above.rowwise().sum().maxCoeff()));
}

}  // namespace

finite_qbd_solution solve_finite_qbd(std::size_t top, const qbd_blocks& blocks) {
    finite_qbd_solution solution{reduce_levels(top, blocks, blocks(top).local)};
    double total = 0;
    for (const RowVectorXd& level : solution.levels) total += level.sum();
    for (RowVectorXd& level : solution.levels) level /= total;
    solution.residual = unbalanced_share(solution.levels, top + 1, blocks);
    return solution;
}

infinite_qbd_solution solve_infinite_qbd(const std::vector<qbd_level>& boundary,
                                         const qbd_level& repeating) {
    if (boundary.empty()) throw std::invalid_argument("an infinite QBD needs a boundary level");
    const std::size_t first = boundary.size();
    const qbd_blocks blocks = [&](std::size_t level) -> const qbd_level& {
        return level < first ? boundary[level] : repeating;
    };
    check_shapes(repeating, repeating, first + 1);
    require_downward_drift(repeating);

    infinite_qbd_solution solution;
    const MatrixXd censored = repeating.local + multiply(repeating.up, first_passage(repeating));
    solution.rate = multiply(repeating.up, occupancy(censored, repeating.down.rowwise().sum()));
    solution.levels = reduce_levels(first, blocks, censored);

    // With S = (I - R)^-1, the sums of R^k, k R^k and k^2 R^k are S, S R S and S R S (I + 2 R S).
    const auto n = solution.rate.rows();
    const MatrixXd sums = (MatrixXd::Identity(n, n) - solution.rate).partialPivLu().inverse();
    const MatrixXd step = multiply(solution.rate, sums);
    solution.tail = solution.levels.back() * sums;
    const RowVectorXd excess = solution.tail * step;
    const auto base = static_cast<double>(first);
    double total = solution.tail.sum();
    double mean = base * total + excess.sum();
    double square = base * base * total + (2 * base + 1) * excess.sum() + 2 * (excess * step).sum();
    for (std::size_t level = 0; level < first; ++level) {
        const double mass = solution.levels[level].sum();
        total += mass;
        mean += static_cast<double>(level) * mass;
        square += static_cast<double>(level * level) * mass;
    }
    for (RowVectorXd& level : solution.levels) level /= total;
    solution.tail /= total;
    solution.mean_level = mean / total;
    solution.level_second_moment = square / total;

    std::vector<RowVectorXd> extended = solution.levels;
    extended.emplace_back(solution.levels.back() * solution.rate);
    solution.residual = unbalanced_share(extended, first + 1, blocks);
    return solution;
}

}  // namespace crosspoint::analytical
