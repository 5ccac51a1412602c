#pragma once

#include <string>

#include "explore/store/tables.hpp"

namespace crosspoint::cli {

/// A line for each of the first points: the keys that vary, the main metrics and the verdict.
std::string to_table(const explore::sweep_summary& summary);

}  // namespace crosspoint::cli
