#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <string>
#include <string_view>
#include <vector>

#include "explore/plan/plan.hpp"

namespace crosspoint::explore {

/// An axis for each key, in the order of the manual. What `run` would take as one value stays one:
/// a name, a file with a comma in its name, a list with a number for each port. Throws
/// std::invalid_argument for an unknown key, a value that no scenario takes, or a missing file.
std::vector<axis> read_axes(const tb::settings& written);

/// Throws "ORIGIN: `key` problem".
[[noreturn]] void refuse_key(std::string_view key, const std::string& origin,
                             std::string_view problem);

}  // namespace crosspoint::explore
