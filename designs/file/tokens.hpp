#pragma once

#include <string_view>
#include <vector>

/// The words of a Verilog or VHDL text. Only the compilers understand a design; this is enough to
/// find names in it.
namespace crosspoint::designs {

enum class language {
    verilog,  ///< A directive or a macro is one token, with its backtick.
    /// The lines of the directives that are left, such as `line and `timescale, are passed over.
    preprocessed_verilog,
    vhdl,
};

/// Names, numbers, strings with their quotes, and single marks, without comments and attributes.
/// They are views into `text`, so that what lies between two of them can be had as it was written.
std::vector<std::string_view> tokens_of(std::string_view text, language written_in);

/// Whether it is a simple identifier, as opposed to an escaped one.
bool is_verilog_name(std::string_view word);

}  // namespace crosspoint::designs
