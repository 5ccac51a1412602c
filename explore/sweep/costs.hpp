#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "explore/sweep/sweep.hpp"

namespace crosspoint::explore {

/// Adds `cost` to the record of each stored point whose scheduler or arbiters have RTL. Each design
/// is synthesized once, `options.jobs` at a time. Returns a warning for each design that has no
/// cost. `liberty` may be empty, for the default cells.
std::vector<std::string> add_costs(const sweep_plan& plan, const sweep_folder& folder,
                                   const std::filesystem::path& liberty,
                                   const sweep_options& options);

}  // namespace crosspoint::explore
