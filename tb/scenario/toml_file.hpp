#pragma once

#include <toml++/toml.h>

#include <filesystem>

namespace crosspoint::tb {

/// Throws std::invalid_argument with the file and line.
toml::table read_toml_file(const std::filesystem::path& file);

}  // namespace crosspoint::tb
