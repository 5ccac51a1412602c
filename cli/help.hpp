#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

/// Help in its several forms, all written from the declarations of commands and keys.
namespace crosspoint::cli {

inline constexpr const char* program_summary =
    "Simulates packet-switch fabrics and checks them against queueing theory";
inline constexpr const char* exit_code_help =
    "0 nothing failed, 1 a verdict failed, 2 bad input or refused,\n"
    "3 nothing could be confirmed (with --strict).";

/// A few lines: the meaning of a scenario key, its values and where it applies.
std::string key_help(const std::string& name);

/// The same for an option: its meaning, its choices and its default.
std::string option_help(const option& described);

/// With its lines broken at spaces, to fit beside the flags in 100 columns.
std::string wrapped(std::string text);

std::string man_page(const std::vector<command>& commands);
std::string bash_completion(const std::vector<command>& commands);

}  // namespace crosspoint::cli
