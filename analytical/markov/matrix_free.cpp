#include "analytical/markov/matrix_free.hpp"

#include <fmt/core.h>

#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <numeric>
#include <utility>

namespace crosspoint::analytical {
namespace {

using vector = std::vector<double>;

constexpr int max_restarts = 20;
constexpr int max_iterations = 2000;

double dot(const vector& left, const vector& right) {
    return std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0);
}

double absolute_sum(const vector& values) {
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus<>{},
                                 [](double value) { return std::abs(value); });
}

void add_scaled(vector& sum, double factor, const vector& term) {
    for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * term[k];
}

/// to = from · (P − I)
void net_flow(const chain_step& step, const vector& from, vector& to) {
    step(from, to);
    add_scaled(to, -1, from);
}

/// Lowers `error` = x (P − I) until it meets the tolerance or the recurrence breaks down.
void improve(const chain_step& step, vector& x, vector error, double tolerance) {
    const vector shadow = error;
    vector direction = error;
    vector direction_flow(x.size());
    vector error_flow(x.size());
    double overlap = dot(shadow, error);
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
        net_flow(step, direction, direction_flow);
        const double alpha = overlap / dot(shadow, direction_flow);
        if (!std::isnormal(alpha)) return;
        add_scaled(x, -alpha, direction);
        add_scaled(error, -alpha, direction_flow);
        if (absolute_sum(error) < tolerance) return;

        net_flow(step, error, error_flow);
        const double omega = dot(error_flow, error) / dot(error_flow, error_flow);
        if (!std::isnormal(omega)) return;
        add_scaled(x, -omega, error);
        add_scaled(error, -omega, error_flow);
        if (absolute_sum(error) < tolerance) return;

        const double previous = std::exchange(overlap, dot(shadow, error));
        const double beta = overlap / previous * alpha / omega;
        for (std::size_t k = 0; k < x.size(); ++k) {
            direction[k] = error[k] + beta * (direction[k] - omega * direction_flow[k]);
        }
    }
}

void make_distribution(vector& values) {
    for (double& value : values) value = std::max(value, 0.0);
    const double total = absolute_sum(values);
    for (double& value : values) value /= total;
}

}  // namespace

stationary_distribution stationary_by_krylov(const chain_step& step, vector start,
                                             double tolerance) {
    stationary_distribution result{std::move(start)};
    vector error(result.probability.size());
    for (int restart = 0; restart < max_restarts; ++restart) {
        make_distribution(result.probability);
        net_flow(step, result.probability, error);
        result.residual = absolute_sum(error);
        if (result.residual <= tolerance) return result;
        // The recurrence's own error drifts from the true one, so it aims lower.
        improve(step, result.probability, error, tolerance / 4);
    }
    throw not_converged(
        fmt::format("the stationary distribution stopped at residual {:.3g}, above {}",
                    result.residual, tolerance));
}

}  // namespace crosspoint::analytical
