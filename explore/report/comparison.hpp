#pragma once

#include "explore/store/sweep_folder.hpp"

namespace crosspoint::explore {

/// Sets a section of a study against its sweep. The section gains the `points` that its `where`
/// selects, each claim its `outcome` and `evidence`, and each printed table its `cells`. Throws
/// std::invalid_argument, with the file and line, for what names no point or metric of the sweep.
void compare(json& section, const sweep_folder& sweep);

}  // namespace crosspoint::explore
