#pragma once

#include <crosspoint/tb/result.hpp>

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// Sets the outcome and reason of one metric. A correct model fails with `false_alarm` at most.
/// `precision` allows a wider interval to pass if it is above 10%.
void judge(metric& measured, double false_alarm, double precision = 0);

/// Gives a measured result its oracles and all its verdicts.
void judge(result& measured, const prediction& theory);

}  // namespace crosspoint::tb
