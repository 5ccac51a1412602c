#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// What the text of a Verilog or VHDL file shows without being elaborated. It is read loosely, for
/// guesses only: the compiler has the last word.
namespace crosspoint::designs {

struct declared_parameter {
    std::string name;
    std::string fallback;  ///< Its default as written, without spaces; empty if it has none.
};

/// A module, package, interface or entity.
struct declared_unit {
    std::string name;
    bool has_ports = false;                        ///< It is a module or an entity.
    std::vector<declared_parameter> parameters{};  ///< Those that can be set, types apart.
};

struct source_summary {
    std::vector<declared_unit> units;
    std::vector<std::string> uses;  ///< The units that it refers to. VHDL's are in lower case.
    std::vector<std::string> includes;
};

/// Throws std::invalid_argument if the file cannot be read.
source_summary scan_source(const std::filesystem::path& file);

}  // namespace crosspoint::designs
