#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include "designs/file/rtl_module.hpp"

namespace crosspoint::check {

/// Verilog with no include or macro left, which is how Yosys gets it.
struct flat_text {
    std::string text;
    /// From each of these lines on, the text is that of a user's file from that line.
    std::map<std::size_t, std::pair<std::string, std::size_t>> origins{};

    /// A tool's message, with the user's file and line for each "design.sv:LINE".
    [[nodiscard]] std::string located(std::string message) const;
};

struct flat_source {
    std::string top;
    designs::assignments parameters;
    /// For Yosys's two readers. As on their own, both get SYNTHESIS, and the built-in one YOSYS
    /// too.
    flat_text for_built_in{}, for_slang{};
    bool is_verilog_2005 = false;  ///< From VHDL, whose names may be keywords of SystemVerilog.
    bool is_ours = false;  ///< From the library alone, which the built-in reader always reads.
};

inline constexpr const char* flat_source_name = "design.sv";

/// Through Verilator's preprocessor, so that both tools get the same files and macros.
/// Throws std::invalid_argument.
flat_source flatten(const designs::rtl_sources& sources);

/// A module of our library. It needs no Verilator.
flat_source flatten_library(std::string top, designs::assignments parameters);

}  // namespace crosspoint::check
