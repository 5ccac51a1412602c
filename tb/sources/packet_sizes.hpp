#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <string>
#include <vector>

#include "tb/scenario/key.hpp"
#include "traffic/sizes/size_mix.hpp"

/// The sizes of drawn packets, in continuous time and in slots.
namespace crosspoint::tb {

/// `lengths`, `lengths-from` and what goes with them. `memoryless` is the default of `lengths`:
/// exponential or geometric. The keys apply where `when` holds.
std::vector<key> size_keys(const std::string& memoryless, const std::vector<condition>& when = {});

/// `trace-columns`, for a scenario that reads a trace.
key trace_columns_key(std::vector<condition> when = {});

/// The sizes in bytes, read once for a scenario and its copies. Empty if `lengths` is its default
/// or `fixed`, or does not apply.
const traffic::size_mix& sizes_of(const scenario& subject);

}  // namespace crosspoint::tb
