#pragma once

/// A FIFO switch with multicast cells and fan-out splitting, whose queues never empty.
///
/// Each cell is for `fanout` distinct outputs, drawn uniformly. A head asks for all that it still
/// needs, each output grants one of the heads that ask it at random, and a head leaves when it has
/// none left. Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <optional>

namespace crosspoint::analytical {

struct multicast_switch {
    int inputs = 1;
    int outputs = 1;
    int fanout = 1;
};

struct multicast_saturation {
    double throughput = 0;  ///< Copies a slot, for each input.
    double residual = 0;
};

/// Exact, from the chain of what the heads still need. Empty if that chain would take more than
/// about a second, as it does beyond 8 by 8 ports with a fan-out of 2, or 5 by 5 with any.
std::optional<multicast_saturation> solve_multicast_saturation(const multicast_switch& shape);

}  // namespace crosspoint::analytical
