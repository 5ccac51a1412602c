#pragma once

#include <cstdint>
#include <filesystem>

namespace crosspoint::tb {

struct slotted_design;

/// Records the first `cycles` of a design's scheduler for another simulator's $readmemh, as
/// requests.hex and grants.hex in `folder`. Line k of each is cycle k after reset, and bit
/// i * outputs + j is input i and output j. Older files stay as they were until the run ends.
/// The design must have a `tap`. Throws std::invalid_argument if a file cannot be created.
void record_memory_files(slotted_design& design, const std::filesystem::path& folder,
                         std::uint64_t cycles);

}  // namespace crosspoint::tb
