#pragma once

#include <optional>
#include <string>

#include "check/prove/arbiter_harness.hpp"
#include "check/prove/contest.hpp"

/// The properties of check::bench, as logic. The two must change together.
namespace crosspoint::check::prove {

/// Empty for `starvation-free` and `fair`, and for what only the far side of a buffer shows.
std::optional<safety_monitor> monitor_of(property which, const arbiter_harness& pins);

contest contest_of(const arbiter_harness& pins);

}  // namespace crosspoint::check::prove
