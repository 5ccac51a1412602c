#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "designs/file/arbiter_file.hpp"

namespace crosspoint::check {

/// A design as one text, with no include or macro left, which is how Yosys gets it.
struct flat_source {
    std::string text;
    std::string top;
    designs::assignments parameters;
    bool is_ours = false;  ///< From the library alone, which every Yosys reads.
    /// From each of these lines on, the text is that of a user's file from that line.
    std::map<std::size_t, std::pair<std::string, std::size_t>> origins{};

    /// A tool's message, with the user's file and line for each "design.sv:LINE".
    [[nodiscard]] std::string located(std::string message) const;
};

inline constexpr const char* flat_source_name = "design.sv";

/// Through Verilator's preprocessor, so that both tools get the same files and macros, but for
/// SYNTHESIS, which is defined here. Throws std::invalid_argument.
flat_source flatten(const designs::rtl_sources& sources);

/// A module of our library. It needs no Verilator.
flat_source flatten_library(std::string top, designs::assignments parameters);

}  // namespace crosspoint::check
