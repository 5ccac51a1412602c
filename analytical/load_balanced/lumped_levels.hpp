#pragma once

#include <vector>

#include "analytical/load_balanced/input_counts.hpp"

namespace crosspoint::analytical {

/// [level after reading][phase of the period that follows]. A level that never occurs is empty.
using level_distribution = std::vector<std::vector<double>>;

struct lumped_levels {
    level_distribution probability;
    double residual = 0;  ///< The largest relative gap between the flows up and down past a level.
};

/// Whether the level stays at the top: it has no other value, or some input always sends.
bool stays_at_top(const identical_inputs& inputs, std::size_t buffer);

/// The steady state of a VOQ of `buffer` cells, by a direct method. `decay` is its level_decay.
///
/// The level falls only in the *quiet* phases, in which no input sends. Between two of those
/// it climbs, by an amount that does not depend on where it began. The chain censored on the quiet
/// phases is therefore small, and falls by one level at a time.
lumped_levels solve_lumped_levels(const identical_inputs& inputs, std::size_t buffer, double decay);

}  // namespace crosspoint::analytical
