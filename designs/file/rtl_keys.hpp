#pragma once

#include "designs/file/arbiter_file.hpp"
#include "designs/file/toml_table.hpp"

/// The keys of an arbiter file that describe RTL: its sources, signals and timing.
namespace crosspoint::designs {

/// Of a latency or an interval.
inline constexpr std::int64_t most_cycles = 1024;

/// Paths start from `folder`. Throws std::invalid_argument that names the line and the key.
rtl_spec read_rtl(const toml_value& root, const std::filesystem::path& folder,
                  unsigned latency_cycles);

}  // namespace crosspoint::designs
