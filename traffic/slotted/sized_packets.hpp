#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "traffic/cell_source.hpp"
#include "traffic/pattern.hpp"

namespace crosspoint::traffic {

/// Packets of given lengths, sent as back-to-back cells for one output.
struct sized_packets {
    /// By input: a line that is free starts a packet with this probability, so gaps can be empty.
    std::vector<double> start{};
    /// The lengths that packets are drawn from, by `weights`. Without weights they are fixed: one
    /// length for all, or one by input, then output.
    std::vector<std::uint32_t> cells{};
    std::vector<double> weights{};
};

/// It starts in its steady state. Each input draws from its own stream of (seed, input).
std::unique_ptr<cell_source> make_sized_packet_source(const sized_packets& packets,
                                                      const pattern& destinations,
                                                      std::uint64_t seed);

}  // namespace crosspoint::traffic
