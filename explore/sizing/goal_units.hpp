#pragma once

#include <string>
#include <vector>

#include "explore/sizing/key_range.hpp"

/// A search counts cells and slots, while goals and answers may be in bytes and seconds.
namespace crosspoint::explore {

/// The goals, with each limit that has a unit set in its metric's own. Refuses one that `subject`
/// cannot convert.
std::vector<goal> in_own_units(std::vector<goal> goals, const tb::scenario& subject);

/// Such as "13824", or with a line rate or a trace "13824 cells (864 KiB)".
std::string value_with_size(double value, const key_range& values);

}  // namespace crosspoint::explore
