#pragma once

#include <span>

#include "explore/rare/survey.hpp"

namespace crosspoint::explore {

using feature_sums = std::array<double, feature_count>;

struct weighted_state {
    features seen;
    double weight;
};

/// Poisson regression with a logarithmic link: the w for which the sum over `states` of
/// weight * exp(w . seen) * seen equals `successes`, which is the sum of weight * success * seen.
/// A ridge of relative strength `doubt` holds w to `prior` where the data say little.
/// There is at least one state and one success.
features fit_log_linear(std::span<const weighted_state> states, const feature_sums& successes,
                        const features& prior, double doubt);

}  // namespace crosspoint::explore
