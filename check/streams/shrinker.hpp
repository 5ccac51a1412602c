#pragma once

#include <cstdint>
#include <optional>

#include "check/streams/trial.hpp"

namespace crosspoint::check::streams {

struct counterexample {
    violation what;
    script stimulus;
    std::uint64_t cycles_before_shrinking = 0;
};

struct shrink_limits {
    /// How long a trial waits for a switch that has stopped. The result is confirmed with the
    /// patience of the terms.
    std::uint64_t patience;
    std::uint64_t cycles;  ///< Of all trials together, roughly.
    time_limit* clock = nullptr;
};

/// A short script that fails as `stimulus` does. Narrow data can make one wrong beat look like
/// another, so the short script, in which that is unlikely, may break a different property of
/// delivery. Empty if the failure does not recur under `strict_settings`.
std::optional<counterexample> shrink(const switch_terms& terms, stream_device& device,
                                     const script& stimulus, switch_property broken,
                                     const shrink_limits& limits);

/// The properties that a wrong or missing beat can break.
switch_property_set delivery_properties();

}  // namespace crosspoint::check::streams
