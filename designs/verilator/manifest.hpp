#pragma once

#include <optional>
#include <set>
#include <string>

#include "designs/verilator/build.hpp"

namespace crosspoint::designs {

/// What the cache keeps beside a compiled design.
struct manifest {
    module_outline outline;
    std::set<std::string> files{};  ///< Those that decide the build, whether they exist or not.

    /// Stands for the present content of `files`. The loader would not reload a name that it knows.
    [[nodiscard]] std::string name() const;
};

std::string to_bytes(const rtl_sources& sources);
std::string to_bytes(const manifest& built);
/// Nothing if the file is missing or damaged.
std::optional<manifest> read_manifest(const std::filesystem::path& file);

}  // namespace crosspoint::designs
