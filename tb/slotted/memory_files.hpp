#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <filesystem>

namespace crosspoint::tb {

/// Records a scheduler's first `cycles` after reset for another simulator's $readmemh, as
/// requests.hex and grants.hex in `folder`. Line k of each is cycle k, and bit i * outputs + j is
/// input i and output j. Throws std::invalid_argument if a file cannot be written.
std::unique_ptr<rtl::scheduler> record_memory_files(std::unique_ptr<rtl::scheduler> recorded,
                                                    rtl::switch_size size,
                                                    const std::filesystem::path& folder,
                                                    std::uint64_t cycles);

}  // namespace crosspoint::tb
