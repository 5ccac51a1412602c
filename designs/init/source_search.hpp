#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "designs/init/source_scan.hpp"

namespace crosspoint::designs {

struct found_sources {
    declared_unit top;
    /// The given files, and those that they need, each after what it needs.
    std::vector<std::filesystem::path> files;
    std::vector<std::filesystem::path> include_folders;
    bool has_added_files = false;
};

/// Finds the files that hold what `given` refer to. It looks for files named after each module,
/// package or include, and for any that declares it, near the file that needs it and then up to
/// three folders higher, but not above the root of a repository. Paths are absolute.
///
/// `top` may be empty if just one module is used by no other. Throws std::invalid_argument if the
/// given files have no such module.
found_sources find_sources(const std::vector<std::filesystem::path>& given, const std::string& top);

}  // namespace crosspoint::designs
