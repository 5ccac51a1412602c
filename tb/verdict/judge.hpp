#pragma once

#include <crosspoint/tb/result.hpp>

#include "tb/oracles/prediction.hpp"

namespace crosspoint::tb {

/// The widest interval that can pass: its half-width over its value.
inline constexpr double widest_pass = 0.1;

/// Sets the outcome and reason of one metric. A correct model fails with `false_alarm` at most.
/// `precision` loosens `widest_pass` if it is larger.
void judge(metric& measured, double false_alarm, double precision = 0);

/// Gives a measured result its oracles and all its verdicts.
void judge(result& measured, const prediction& theory);

}  // namespace crosspoint::tb
