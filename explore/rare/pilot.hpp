#pragma once

#include "explore/rare/restart.hpp"

namespace crosspoint::explore {

struct pilot_hints {
    double budget = 0;      ///< Of work.
    double negligible = 0;  ///< Lengths that are reached fewer times a slot are of no interest.
    double delay = 0;       ///< The mean, from an ordinary run.
};

/// Learns the importance of one bank, and returns the pace that suits it.
///
/// The first round is an ordinary run. Each round fits the chance of reaching the greatest length
/// that it saw often enough, and the next splits by that fit, extrapolated. Rounds end at the
/// overflow, at negligible lengths, or with the budget. Nothing that they see enters the estimate.
pace learn_importance(guide& bank, trajectory& main, traffic::random_stream& stream, effort& work,
                      const pilot_hints& hints);

}  // namespace crosspoint::explore
