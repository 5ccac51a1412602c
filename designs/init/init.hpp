#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "designs/file/rtl_module.hpp"

/// `crosspoint init`: the TOML file for a design, from its sources.
namespace crosspoint::designs {

struct init_request {
    std::vector<std::filesystem::path> files{};  ///< Verilog, VHDL or `.f` lists.
    std::string top{};                           ///< Empty if the files leave no doubt.
    std::string kind{};                          ///< Empty to guess it.
    std::vector<std::filesystem::path> include_folders{};
    assignments parameters{}, defines{};  ///< As the user wrote them.
    /// Where the file will be. Its paths start from there, unless the first file's is absolute.
    std::filesystem::path folder{};
};

struct design_draft {
    std::string text;
    unsigned guesses = 0;
    std::vector<std::string> missing{};  ///< Signals that the user has yet to name.
};

/// Throws std::invalid_argument if the design cannot be read.
design_draft draft_design_file(const init_request& request);

}  // namespace crosspoint::designs
