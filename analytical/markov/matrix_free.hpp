#pragma once

#include <functional>
#include <vector>

#include "analytical/markov/gth.hpp"

namespace crosspoint::analytical {

/// Writes `from` · P into `to`, which has the same size. Must be linear: `from` may hold any reals.
using chain_step = std::function<void(const std::vector<double>& from, std::vector<double>& to)>;

/// The stationary distribution of a chain too large to store, by van der Vorst's BiCGSTAB from the
/// distribution `start`. It needs about the square root of the steps that the chain takes to mix.
///
/// The residual is Σ|πP − π|, at most `tolerance`. The error is absolute: unlike GTH, this says
/// nothing of probabilities below the tolerance. Throws not_converged.
stationary_distribution stationary_by_krylov(const chain_step& step, std::vector<double> start,
                                             double tolerance);

}  // namespace crosspoint::analytical
