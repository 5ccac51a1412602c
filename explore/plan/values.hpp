#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

/// Ranges, as a user writes them for a sweep.
namespace crosspoint::explore {

inline constexpr std::size_t most_points = 100'000;

/// FIRST:LAST steps by 1, FIRST:LAST:STEP by STEP, and FIRST:LAST:xFACTOR multiplies. LAST is
/// included if a step lands on it. The ends and the step may have units, as in 64KiB:1MiB:x2.
/// Throws std::invalid_argument with the problem alone, and before
/// any work if there are more than `most_points` values.
std::vector<std::string> expand_range(std::string_view text);

}  // namespace crosspoint::explore
