#pragma once

/// What the tagged queue assumes of the others, and what its own chain then shows of itself. The
/// model's fixed point makes the two agree.

#include <vector>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical::tagged {

/// Of one route. The series run over the ladder of the number of rivals at its output.
struct route_belief {
    double asks = 0;    ///< P(the queue's head is for this output).
    double starts = 0;  ///< P(it is in the next slot | it is not now).
    series stops{};     ///< P(it is not in the next slot | it is served now), by rivals.
    series turns{};     ///< P(the next cell starts a packet | it follows at once), by rivals.
    series fed{};       ///< P(its queue got a cell in this slot | it asks), by rivals.
    series rivals{};    ///< Their distribution while it asks.
};

/// By kind of route.
using beliefs = std::vector<route_belief>;

}  // namespace crosspoint::analytical::tagged
