#pragma once

#include <optional>
#include <string>
#include <vector>

#include "designs/file/rtl_module.hpp"
#include "designs/init/draft_text.hpp"
#include "designs/init/port_names.hpp"

/// A first version of a design's file, guessed from the names and widths of its ports.
namespace crosspoint::designs {

struct draft {
    std::vector<draft_line> keys, signals, ties;
    std::vector<std::string> unnamed_inputs;
    std::vector<std::string> missing;  ///< Signals that it needs, and for which no port was found.
};

/// `kind` may be empty. `parameters` has the top's values in decimal.
draft guess_draft(const std::string& top, const std::string& kind,
                  const std::vector<named_port>& ports, const assignments& parameters);

}  // namespace crosspoint::designs
