#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// The `settling_time` of an overload that only an approximate model foresees. The run then finds
/// its own warm-up, so that its length and its digest do not change when the model does.
inline constexpr double unknown_settling_time = -1;

/// Whether a run takes the switch as overloaded from its first slot.
inline bool starts_overloaded(const prediction& theory) {
    return theory.stable == false && theory.settling_time != unknown_settling_time;
}

}  // namespace crosspoint::tb
