#pragma once

#include <optional>
#include <string>
#include <vector>

#include "designs/file/rtl_module.hpp"
#include "designs/init/port_names.hpp"

/// A first version of a design's file, guessed from the names and widths of its ports.
namespace crosspoint::designs {

/// One `key = value` of the file.
struct draft_line {
    std::string key;
    std::string value;      ///< In TOML's notation.
    std::string remark{};   ///< For a comment after it.
    bool is_guess = false;  ///< The remark then says on what grounds.
    bool is_offer = false;  ///< It is commented out, for the user to turn on.
};

struct draft {
    std::vector<draft_line> keys, signals, ties;
    std::vector<std::string> unnamed_inputs;
    std::vector<std::string> missing;  ///< Signals that it needs, and for which no port was found.
};

/// `kind` may be empty. `parameters` has the top's values in decimal.
draft guess_draft(const std::string& top, const std::string& kind,
                  const std::vector<named_port>& ports, const assignments& parameters);

std::string toml_string(const std::string& text);
/// One string, or a list of them.
std::string toml_strings(const std::vector<std::string>& texts, bool always_a_list);

}  // namespace crosspoint::designs
