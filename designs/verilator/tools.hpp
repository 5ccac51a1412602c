#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <vector>
#include "designs/verilator/cache.hpp"

/// The programs that build a design. One that is missing throws std::invalid_argument.
namespace crosspoint::designs {

/// The time that Verilator or GHDL may take to read a design.
inline constexpr unsigned reader_cpu_seconds = 300;

/// The first of `names` on PATH. The error names `title` and its Debian package.
std::filesystem::path require_tool(const std::vector<std::string_view>& names,
                                   std::string_view title, std::string_view package);

/// `verilator_bin`.
std::filesystem::path find_verilator();
std::filesystem::path find_compiler();

/// Text that changes when the program does.
std::string identity_of(const std::filesystem::path& tool);

/// The first errors in Verilator's output, with the source lines that follow them, or the first
/// lines of another tool's. Each line starts with a line end.
std::string errors_in(const std::string& output);

/// For a failure that names no fault in the sources: throws that the disk is full if it is, and
/// otherwise std::runtime_error with `detail`.
[[noreturn]] void blame_tool(std::string_view tool, std::string_view detail,
                             const build_draft& draft);

}  // namespace crosspoint::designs
