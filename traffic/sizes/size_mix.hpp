#pragma once

#include <string_view>
#include <vector>

namespace crosspoint::traffic {

/// One size of packet, and how common it is beside the others of a mix.
struct size_share {
    double size = 0;
    double weight = 0;
};
using size_mix = std::vector<size_share>;

/// "imix", or weights times sizes such as "7x40+4x576+1x1500"; empty for other text.
[[nodiscard]] size_mix parse_size_mix(std::string_view text);

/// Throws std::invalid_argument, with the problem alone, for a negative number or a mean of 0.
[[nodiscard]] double mean_size(const size_mix& mix);

}  // namespace crosspoint::traffic
