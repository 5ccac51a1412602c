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
constexpr int plain_steps = 500;
constexpr double diverged = 1e6;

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
/// Eigen's BiCGSTAB gives the same values, but cannot stop on this norm or on divergence, and on
/// the largest chains takes a quarter more time and a third more memory.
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
        const double left = absolute_sum(error);
        if (left < tolerance || left > diverged) return;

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

stationary_distribution assess(const chain_step& step, vector values, vector& error) {
    make_distribution(values);
    net_flow(step, values, error);
    return {std::move(values), absolute_sum(error)};
}

}  // namespace

stationary_distribution stationary_by_krylov(const chain_step& step, vector start,
                                             double tolerance) {
    vector error(start.size());
    stationary_distribution best = assess(step, std::move(start), error);
    for (int restart = 0; restart < max_restarts && best.residual > tolerance; ++restart) {
        vector trial = best.probability;
        // The recurrence's own error drifts from the true one, so it aims lower.
        improve(step, trial, error, tolerance / 4);
        stationary_distribution improved = assess(step, std::move(trial), error);
        if (improved.residual < best.residual / 2) {
            best = std::move(improved);
            continue;
        }
        // A strong drift can defeat the recurrence, but then the chain itself settles quickly.
        for (int plain = 0; plain < plain_steps; ++plain) {
            step(best.probability, error);
            best.probability.swap(error);
        }
        best = assess(step, std::move(best.probability), error);
    }
    if (best.residual <= tolerance) return best;
    throw not_converged(
        fmt::format("the stationary distribution stopped at residual {:.3g}, above {}",
                    best.residual, tolerance));
}

}  // namespace crosspoint::analytical
