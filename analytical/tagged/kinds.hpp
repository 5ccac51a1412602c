#pragma once

/// Sorts the queues of a crossbar, and their routes to the outputs, into kinds that behave alike.

#include <cstddef>
#include <map>
#include <vector>

#include "analytical/tagged/crossbar_model.hpp"

namespace crosspoint::analytical::tagged {

/// How many there are of each kind.
using census = std::map<std::size_t, std::size_t>;

std::size_t members(const census& kinds);

/// The way from one queue to one output.
struct route_kind {
    std::size_t queue = 0;  ///< The kind of its queue.
    std::size_t count = 0;  ///< Such routes from one queue.
    double share = 0;       ///< Of the queue's cells, for one such route.
    census leader{};        ///< The rival at its output that is far busier than the rest, if any.
    census crowd{};         ///< The other rivals there.
};

struct queue_kind {
    std::size_t count = 0;  ///< In the switch.
    double rate = 0;        ///< Cells a slot.
    double line_load = 0;   ///< Of its input.
    std::vector<std::size_t> routes{};
    census neighbours{};  ///< The other queues of its input.
};

struct switch_kinds {
    std::vector<queue_kind> queues;
    std::vector<route_kind> routes;
};

/// Queues and routes without traffic are left out. Throws `too_large`.
switch_kinds kinds_of(const crossbar& fabric);

}  // namespace crosspoint::analytical::tagged
