#pragma once

#include <vector>

#include "analytical/load_balanced/input_counts.hpp"

namespace crosspoint::analytical {

/// [level after reading][phase of the period that follows]
using level_distribution = std::vector<std::vector<double>>;

struct lumped_levels {
    level_distribution probability;
    double residual = 0;  ///< The largest relative gap between the flows up and down past a level.
};

/// The steady state of a VOQ of `buffer` cells, by a direct method.
///
/// The level falls only in the N + 1 *quiet* phases, in which no input sends. Between two of those
/// it climbs, by an amount that does not depend on where it began. The chain censored on the quiet
/// phases is therefore small, and falls by one level at a time.
lumped_levels solve_lumped_levels(const identical_inputs& inputs, std::size_t buffer);

}  // namespace crosspoint::analytical
