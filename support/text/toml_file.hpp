#pragma once

#include <toml++/toml.h>

#include <filesystem>

namespace crosspoint::support {

/// For any TOML file of a user's, in any encoding, of up to 16 MiB.
/// Throws std::invalid_argument with the file and line.
toml::table read_toml_file(const std::filesystem::path& file);

}  // namespace crosspoint::support
