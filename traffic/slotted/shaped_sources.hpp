#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "traffic/cell_source.hpp"

/// Sources that add to the cells of another. They draw from streams of their own, so the arrivals
/// stay those of the same seed without them, and they draw once for each packet.
namespace crosspoint::traffic {

/// Gives each packet class k with probability `shares[k]`, which sum to one.
std::unique_ptr<cell_source> with_classes(std::unique_ptr<cell_source> plain,
                                          std::vector<double> shares, unsigned inputs,
                                          std::uint64_t seed);

struct fanout_terms {
    unsigned inputs = 1;
    unsigned outputs = 1;
    unsigned fanout = 1;  ///< At most `outputs`.
    std::uint64_t seed = 1;
};

/// Turns each cell into `fanout` copies: for its own output, and for others drawn uniformly. A
/// source that replaces what has left hears of a cell when its last copy has.
std::unique_ptr<cell_source> with_copies(std::unique_ptr<cell_source> plain,
                                         const fanout_terms& terms);

}  // namespace crosspoint::traffic
