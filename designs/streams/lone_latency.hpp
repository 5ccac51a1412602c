#pragma once

#include <cstdint>
#include <optional>

#include "designs/streams/stream_device.hpp"

namespace crosspoint::designs {

/// Cycles from the offer of a beat until it comes out, when it has the switch to itself.
struct lone_latency {
    std::uint64_t least = 0;
    double mean = 0;
    std::uint64_t most = 0;
};

/// From power-up, over all flows, or 256 of a larger switch. Empty if a beat does not come out
/// within `max-latency`.
std::optional<lone_latency> measure_lone_latency(const switch_terms& terms, stream_device& device);

}  // namespace crosspoint::designs
