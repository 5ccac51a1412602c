#pragma once

#include <filesystem>
#include <string>

/// The library of standard cells, as a Liberty file. Yosys and OpenSTA read all but its name.
namespace crosspoint::check {

/// That file, or the OSU 0.18 µm cells if it is empty. Throws std::invalid_argument if it is
/// missing or of another kind.
std::filesystem::path find_liberty(const std::filesystem::path& liberty);

/// The text in the brackets of `library (...)`; empty if there is none.
std::string library_name(const std::string& liberty);

}  // namespace crosspoint::check
