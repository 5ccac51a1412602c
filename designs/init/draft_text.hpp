#pragma once

#include <string>
#include <vector>

/// Writes the TOML of a draft. Each line has its comment, which toml++ cannot write.
namespace crosspoint::designs {

/// One `key = value` of the file.
struct draft_line {
    std::string key;
    std::string value;      ///< In TOML's notation.
    std::string remark{};   ///< For a comment after it.
    bool is_guess = false;  ///< The remark then says on what grounds.
    bool is_offer = false;  ///< It is commented out, for the user to turn on.
};

std::string toml_string(const std::string& text);
/// One string, or a list of them.
std::string toml_strings(const std::vector<std::string>& texts, bool always_a_list);

/// The lines under `[heading]`, or at the top if that is empty. No lines give no text.
std::string toml_section(const std::string& heading, const std::vector<draft_line>& lines);

}  // namespace crosspoint::designs
