#pragma once

#include <optional>
#include <string>

#include "check/prove/arbiter_harness.hpp"
#include "check/prove/contest.hpp"

/// The properties of check::bench, as logic.
namespace crosspoint::check::prove {

/// A property that fails in one step, if at all.
struct safety_monitor {
    net bad;
    net premise;
    std::string premise_words;
};

/// Empty for `starvation-free` and `fair`, and for what only the far side of a buffer shows.
std::optional<safety_monitor> monitor_of(property which, const arbiter_harness& pins);

contest contest_of(const arbiter_harness& pins);

}  // namespace crosspoint::check::prove
