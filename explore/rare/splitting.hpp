#pragma once

#include <crosspoint/explore/rare.hpp>

#include <optional>
#include <string>

namespace crosspoint::explore {

/// The half-width of the interval, over the value, where the scenario states no `precision`.
inline constexpr double default_rare_precision = 0.08;

struct splitting_obstacle {
    std::string key;
    std::string problem;
};

/// Why splitting cannot work on a scenario, if it cannot.
std::optional<splitting_obstacle> obstacle_to_splitting(const tb::scenario& subject);

/// Whether a loss, or any other estimate, is on one side of `limit` beyond reasonable doubt.
bool is_clear_of(const tb::estimate& found, double limit);

/// Replaces the losses of an ordinary run, not yet judged, with those from splitting, and notes
/// what it did. With a `limit` it stops as soon as `loss` is clear of that. False if it saw no use
/// in splitting, and left the losses alone.
bool refine_losses(tb::result& measured, const rare_options& options,
                   std::optional<double> limit = {});

/// Throws std::invalid_argument unless the effort is positive and finite.
void require_valid(const rare_options& options);

}  // namespace crosspoint::explore
