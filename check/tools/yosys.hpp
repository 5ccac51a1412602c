#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "check/tools/flat_source.hpp"

/// Reads a design with Yosys. Debian's 0.23 knows Verilog and a little SystemVerilog. Current
/// releases have `read_slang`, which knows all of it.
namespace crosspoint::check {

/// The Yosys programs at hand: $CROSSPOINT_YOSYS alone, if it is set, or else the one on PATH and
/// the one of scripts/install-yosys. Throws std::invalid_argument if there is none.
std::vector<std::filesystem::path> yosys_programs();

/// Whether one of them has `read_slang`.
bool reads_all_systemverilog();

/// Runs `passes` on the design, whose top is then the module `design`, and returns the file
/// `design.blif` that they write. The result is cached. Throws std::invalid_argument with Yosys's
/// errors, and with what to install if a newer one may do better.
/// `maps` has the names and texts of further files that the passes read.
std::string read_with_yosys(const flat_source& source, const std::string& passes,
                            const designs::assignments& maps = {});

}  // namespace crosspoint::check
