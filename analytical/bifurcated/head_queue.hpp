#pragma once

#include <cstddef>
#include <optional>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical {

struct fifo_lengths {
    series lengths;   ///< At the end of a slot, up to the buffer or until the rest is negligible.
    double loss = 0;  ///< Lost / offered.
};

/// One FIFO as a Geo/G/1 queue. A cell arrives with probability `arrival` in a slot. Its time at
/// the head is the stay in a slotted M/D/1 queue that is served in random order, which is what an
/// output of an infinite switch is; the load of that queue is set to give the mean `head_time`.
/// Assumes a stable queue if there is no buffer. Throws too_large.
fifo_lengths solve_head_queue(double arrival, double head_time, std::optional<std::size_t> buffer);

}  // namespace crosspoint::analytical
