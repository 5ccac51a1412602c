#pragma once

#include <memory>

#include "tb/slotted/scoreboard.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Gives the result its simulated distribution `queue`: the length of one queue as a slot ends.
/// It reads every queue of `board` once in about as many slots as there are queues.
std::unique_ptr<slot_observer> make_queue_length_monitor(const scoreboard& board);

}  // namespace crosspoint::tb
