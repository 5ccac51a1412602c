#pragma once

#include <cstddef>
#include <vector>

#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {

/// The s > 0 with E[exp(s (A − c))] = 1, at which P(Q ≥ k) decays; zero under overload.
double decay_rate(const std::vector<double>& batch, std::size_t channels);

/// The unlimited queue Q′ = (Q + A − c)⁺, from the roots of zᶜ = A(z).
///
/// Lin and Silvester's equation (5) sums over the c roots in the unit disc, and cancels at light
/// load. Here the roots stay gathered in two polynomials, zᶜ − A(z) = G(z) (1 − H(z)), where G has
/// those in the disc and 1 − H the rest. Then Q(z) = (1 − H(1)) / (1 − H(z)), and H has positive
/// coefficients, the random walk's ladder heights, so nothing is subtracted.
class ladder_factors {
public:
    /// Assumes E[A] < c < batch.size() − 1. Throws not_converged.
    ladder_factors(const std::vector<double>& batch, std::size_t channels);

    [[nodiscard]] count_moments queue_moments() const;

    /// P(Q = 0), …, P(Q = longest).
    [[nodiscard]] std::vector<double> queue_distribution(std::size_t longest) const;

    /// The error in P(Q = 0) + H(1) = 1, whose two terms are found separately.
    [[nodiscard]] double residual() const;

private:
    std::vector<double> rises_;  ///< The coefficients of H; the first is zero.
    double empty_ = 0;           ///< P(Q = 0).
};

}  // namespace crosspoint::analytical
