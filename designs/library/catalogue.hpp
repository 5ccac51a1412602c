#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "designs/file/arbiter_file.hpp"

/// Which module of the library is which built-in arbiter or scheduler.
namespace crosspoint::designs {

struct built_in_choice {
    std::string name;  ///< As for `--scheduler` or `--arbiter`.
    bool is_scheduler = true;
    unsigned inputs = 1;
    unsigned outputs = 1;
    unsigned iterations = 1;
    std::vector<unsigned> weights{};
};

struct library_module {
    std::string top;
    assignments parameters;
    std::string design_file;  ///< Its name in the library.
};

/// Empty if that built-in has no RTL.
std::optional<library_module> module_of(const built_in_choice& choice);
/// The same, but throws std::invalid_argument that lists those that have.
library_module require_module(const built_in_choice& choice);

/// That module's design file, at the chosen size.
arbiter_file library_design(const built_in_choice& choice);

/// The built-in of that name, at the size and with the iterations and weights of `file`.
built_in_choice choice_like(const arbiter_file& file, std::string name);

}  // namespace crosspoint::designs
