#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>

#include "cli/command.hpp"

namespace crosspoint::cli {

/// The result for a person. `detail` adds a table for each breakdown.
std::string to_table(const tb::result& outcome, bool detail);

/// To standard output, by `--format` and `--detail`; warnings go to standard error.
void print_result(const tb::result& outcome, const arguments& given);

}  // namespace crosspoint::cli
