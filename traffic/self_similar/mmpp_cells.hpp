#pragma once

#include <memory>
#include <vector>

#include "traffic/cell_source.hpp"
#include "traffic/pattern.hpp"
#include "traffic/self_similar/mmpp.hpp"

namespace crosspoint::traffic {

/// Cells that reach input i's line as `processes[i]`, each for an output of its own. A line carries
/// one cell a slot, so the rest of a burst waits upstream, without loss; that wait is no part of
/// the switch's delay. The lines start empty.
std::unique_ptr<cell_source> make_mmpp_source(const std::vector<mmpp>& processes,
                                              const pattern& destinations, std::uint64_t seed);

}  // namespace crosspoint::traffic
