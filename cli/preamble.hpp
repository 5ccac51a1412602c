#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>
#include <string_view>

/// What stands above a table of results: what was asked, and how its files were read.
namespace crosspoint::cli {

/// Where running text around a table is broken.
inline constexpr std::size_t line_width = 96;

/// The scenario's name and main keys, and a blank line.
std::string heading(const tb::scenario& subject, std::string_view left_out = {});

/// How the files were read, and how long a slot is; empty if there is nothing to say.
std::string readings_text(const tb::result& outcome);

}  // namespace crosspoint::cli
