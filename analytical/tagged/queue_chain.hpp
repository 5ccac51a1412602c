#pragma once

/// The tagged queue as a quasi-birth-death chain. Its level is its length after a slot's arrival.
/// Its phase says whether the line fed it, which route its head takes, and who the rivals are.

#include <cstddef>

#include "analytical/tagged/contention.hpp"

namespace crosspoint::analytical::tagged {

struct queue_outcome {
    bool stable = true;
    double carried = 0;  ///< Cells a slot, as is the next.
    double lost = 0;
    double waiting = 0;  ///< The mean length at the end of a slot.
    double busy = 0;
};

struct queue_setting {
    const crossbar& fabric;
    const switch_kinds& kinds;
    const count_ladder& rivals;
    /// Solves the queue as unlimited, and takes the cells that pass `fabric.buffer` as its loss.
    bool unlimited = false;
};

/// Solves one kind of queue, and writes what it shows of itself and its routes into `found`.
queue_outcome solve_queue(std::size_t queue, const queue_setting& setting, const beliefs& assumed,
                          const contention& rule, beliefs& found);

}  // namespace crosspoint::analytical::tagged
