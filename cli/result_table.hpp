#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>

#include "cli/command.hpp"

namespace crosspoint::cli {

/// The scenario's name and main keys, and a blank line.
std::string heading(const tb::scenario& subject, std::string_view left_out = {});

/// The result for a person. `detail` adds a table for each breakdown.
std::string to_table(const tb::result& outcome, bool detail);

/// To standard output, by `--format` and `--detail`; warnings go to standard error.
void print_result(const tb::result& outcome, const arguments& given);

/// How the files were read, and how long a slot is; empty if there is nothing to say.
std::string readings_text(const tb::result& outcome);

}  // namespace crosspoint::cli
