#include "traffic/self_similar/andersen_nielsen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace crosspoint::traffic {
namespace {

constexpr double fastest_decay = 0.8;
constexpr unsigned finest_grid = 200;
// No run sees an arrival at this rate, and its square would soon underflow.
constexpr double negligible_rate = 1e-100;

// One exponential of the rate's autocovariance, up to a common factor.
struct term {
    double decay = 0;
    double weight = 0;
};

// From the slowest of `grid` decays to the fastest, each term supplies what the slower ones leave
// of the power law at its own time scale. Those with nothing to supply are left out.
std::vector<term> power_law_terms(const self_similar_shape& shape, unsigned grid) {
    const double beta = 2 - 2 * shape.hurst;
    const double ratio = std::pow(10.0, shape.time_scales / (grid - 1));
    std::vector<term> terms;
    for (unsigned step = 0; step < grid; ++step) {
        const double decay = fastest_decay / std::pow(ratio, grid - 1 - step);
        double weight = std::pow(ratio, step * beta);
        for (const term& slower : terms)
            weight -= slower.weight * std::exp(1 - decay / slower.decay);
        if (weight > 0) terms.push_back({decay, weight});
    }
    std::reverse(terms.begin(), terms.end());
    return terms;
}

std::vector<term> choose_terms(const self_similar_shape& shape) {
    if (!(shape.hurst > 0.5 && shape.hurst < 1))
        throw infeasible_fit(
            "hurst", fmt::format("must lie strictly between 0.5 and 1, not {}", shape.hurst));
    if (!(shape.time_scales >= 1 && shape.time_scales <= self_similar_shape::most_time_scales))
        throw infeasible_fit("time-scales",
                             fmt::format("must be from 1 to {}, not {}",
                                         self_similar_shape::most_time_scales, shape.time_scales));
    if (shape.sources < 2 || shape.sources > self_similar_shape::most_sources)
        throw infeasible_fit("on-off-sources",
                             fmt::format("must be from 2 to {}, not {}",
                                         self_similar_shape::most_sources, shape.sources));
    for (unsigned grid = shape.sources; grid <= finest_grid; ++grid)
        if (auto terms = power_law_terms(shape, grid); terms.size() >= shape.sources) return terms;
    throw infeasible_fit("on-off-sources", fmt::format("must be fewer than {} with time-scales {}",
                                                       shape.sources, shape.time_scales));
}

// What the terms add to the counts in unit windows.
struct count_moments {
    double covariance = 0;  // At lag 1.
    double variance = 0;
};

count_moments moments_of(const std::vector<term>& terms) {
    count_moments sum;
    for (const auto [k, weight] : terms) {
        sum.covariance += weight * std::pow(std::expm1(-k) / k, 2);
        sum.variance += 2 * weight * (k + std::expm1(-k)) / (k * k);
    }
    return sum;
}

}  // namespace

double correlation_limit(const self_similar_shape& shape) {
    const count_moments moments = moments_of(choose_terms(shape));
    return moments.covariance / moments.variance;
}

mmpp fit_self_similar(double rate, const self_similar_shape& shape) {
    if (!(rate >= 0) || std::isinf(rate))
        throw infeasible_fit("load", fmt::format("must be finite and not negative, not {}", rate));
    const std::vector<term> terms = choose_terms(shape);
    const count_moments moments = moments_of(terms);
    const double slack = moments.covariance - shape.correlation * moments.variance;
    if (!(shape.correlation > 0 && slack > 0)) {
        // Rounded down, so that every value in the stated range is feasible.
        throw infeasible_fit(
            "correlation",
            fmt::format("{} is infeasible with hurst {} and time-scales {}: the feasible range is "
                        "0 < correlation < {:.4f}",
                        shape.correlation, shape.hurst, shape.time_scales,
                        std::floor(1e4 * moments.covariance / moments.variance) / 1e4));
    }
    if (rate < negligible_rate) return {};

    // The factor on the weights at which covariance / (rate + variance) is the correlation.
    const double factor = shape.correlation * rate / slack;
    double spread = 0;
    for (const term& each : terms) spread += std::sqrt(factor * each.weight);

    // Sources that are on half the time have the mean rate `spread`. If that is too much, they are
    // on more seldom, at a higher rate, which keeps their variance.
    const double on = spread <= rate ? 0.5 : rate * rate / (rate * rate + spread * spread);
    mmpp process{.poisson_rate = std::max(0.0, rate - spread), .sources = {}};
    for (const auto [decay, weight] : terms) {
        process.sources.push_back({.rate = std::sqrt(factor * weight / (on * (1 - on))),
                                   .on_to_off = (1 - on) * decay,
                                   .off_to_on = on * decay});
    }
    return process;
}

}  // namespace crosspoint::traffic
