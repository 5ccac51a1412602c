#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>
#include <utility>

namespace crosspoint::tb {

/// The outcome of a metric's `paired` comparison alone, and why it is no pass. A true claim fails
/// with `false_alarm` at most. `precision` allows a wider interval to pass.
std::pair<verdict, std::string> judge_claim(const metric& compared, double false_alarm,
                                            double precision);

/// Makes the reference the metric's oracle, and moves the one that it had to `theory` or `bound`.
void adopt_reference(metric& compared);

}  // namespace crosspoint::tb
