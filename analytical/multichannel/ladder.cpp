// Grassmann and Jain's iteration. With u(k) = P(A − c = k), rises h and falls g satisfy
//     h(k) Σ g = u(k) + Σ_j h(k + j) g(j)    and    g(j) = u(−j) + Σ_k h(k) g(j + k),    j, k ≥ 1.

#include "analytical/multichannel/ladder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <numeric>

namespace crosspoint::analytical {
namespace {

constexpr int max_iterations = 100'000;
constexpr double tolerance = 1e-14;

/// Σ_{j ≥ 1} shifted[shift + j] · other[j]
double overlap(const std::vector<double>& shifted, std::size_t shift,
               const std::vector<double>& other) {
    const std::size_t terms = std::min(shifted.size() - shift, other.size());
    return std::transform_reduce(other.data() + 1, other.data() + terms, &shifted[shift] + 1, 0.0);
}

/// H(exp(decay)) = 1 holds at the solution. Imposing it on every iterate keeps the iteration from
/// oscillating on skewed batches, and from slowing down near overload.
void pin_to_root(std::vector<double>& rises, double decay) {
    double at_root = 0;
    for (std::size_t k = 1; k < rises.size(); ++k) {
        at_root += rises[k] * std::exp(decay * static_cast<double>(k));
    }
    for (double& rise : rises) rise /= at_root;
}

}  // namespace

double decay_rate(const std::vector<double>& batch, std::size_t channels) {
    double below = 0;
    double above = 700;
    for (int halving = 0; halving < 80; ++halving) {
        const double decay = (below + above) / 2;
        double growth = 0;
        for (std::size_t size = 0; size < batch.size(); ++size) {
            const double step = static_cast<double>(size) - static_cast<double>(channels);
            if (batch[size] > 0) growth += batch[size] * std::expm1(decay * step);
        }
        (growth <= 0 ? below : above) = decay;
    }
    return below;
}

ladder_factors::ladder_factors(const std::vector<double>& batch, std::size_t channels)
    : rises_(batch.size() - channels, 0.0) {
    std::vector<double> falls(channels + 1, 0.0);
    const double decay = decay_rate(batch, channels);
    double change = 1;
    for (int iteration = 0; change > tolerance; ++iteration) {
        if (iteration == max_iterations) {
            throw not_converged(fmt::format("the ladder heights still change by {:.3g}", change));
        }
        if (iteration > 0) pin_to_root(rises_, decay);
        change = 0;
        for (std::size_t j = channels; j > 0; --j) {
            const double fall = batch[channels - j] + overlap(falls, j, rises_);
            change += std::abs(fall - falls[j]);
            falls[j] = fall;
        }
        const double falling = std::reduce(falls.begin(), falls.end());
        change /= falling;
        for (std::size_t k = rises_.size() - 1; k > 0; --k) {
            rises_[k] = (batch[channels + k] + overlap(rises_, k, falls)) / falling;
        }
    }
    // The factorisation's derivative at z = 1; 1 − H(1) itself would cancel at heavy load.
    empty_ = (static_cast<double>(channels) - moments_of(batch).mean) / moments_of(falls).mean;
}

count_moments ladder_factors::queue_moments() const {
    double first = 0;
    double second = 0;
    for (std::size_t k = 1; k < rises_.size(); ++k) {
        first += static_cast<double>(k) * rises_[k] / empty_;
        second += static_cast<double>(k * k) * rises_[k] / empty_;
    }
    return {first, second + first * first};
}

std::vector<double> ladder_factors::queue_distribution(std::size_t longest) const {
    std::vector<double> queue(longest + 1, 0.0);
    queue[0] = empty_;
    for (std::size_t length = 0; length < longest; ++length) {
        const std::size_t reach = std::min(rises_.size(), queue.size() - length);
        const double here = queue[length];
        for (std::size_t k = 1; k < reach; ++k) queue[length + k] += here * rises_[k];
    }
    return queue;
}

double ladder_factors::residual() const {
    return std::abs(std::reduce(rises_.begin(), rises_.end(), empty_) - 1);
}

}  // namespace crosspoint::analytical
