#pragma once

#include <filesystem>
#include <span>
#include <string_view>

/// The synthesizable library of rtl_models/verilog. The program carries its files, so it needs
/// neither the checkout nor an installed copy.
namespace crosspoint::designs {

struct library_file {
    std::string_view name, text;
};

/// The modules and their design files.
std::span<const library_file> library_files();

/// A folder in the cache that holds those files. Throws std::invalid_argument if it cannot be made.
std::filesystem::path library_folder();

}  // namespace crosspoint::designs
