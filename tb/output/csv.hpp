#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>

namespace crosspoint::tb {

/// A header, then a row for each metric of the switch, and for each metric of each breakdown.
std::string to_csv(const result& outcome);

}  // namespace crosspoint::tb
