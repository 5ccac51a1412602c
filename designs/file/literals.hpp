#pragma once

#include <string>
#include <string_view>

/// A parameter's name and value go into generated Verilog and into Yosys's scripts. Every way to
/// give one passes through here, so that neither can be anything but a name and one literal.
/// Errors are std::invalid_argument, and start with `origin`.
namespace crosspoint::designs {

/// "N", or "axis_if.DATA_W" for a parameter of an interface.
const std::string& parameter_name(const std::string& name, std::string_view origin);

/// Whether Verilog reads it as a number, such as -4, 1_000 or 2.5e-3.
bool is_decimal_literal(std::string_view text);

/// A literal with a base, such as 8'hf0, stays as it is. All else becomes a string.
std::string literal_of_text(std::string_view text, std::string_view origin);

/// The same for a word of a command line or a list, where numbers have no type of their own, and a
/// string may have its quotes already.
std::string literal_of_word(std::string_view word, std::string_view origin);

/// A string without its quotes, and any other literal as it is.
std::string_view without_quotes(std::string_view literal);

}  // namespace crosspoint::designs
