#pragma once

#include <vector>

namespace crosspoint::analytical {

/// The steady state of a slotted switch whose input queues are all alike. Within a slot a cell
/// arrives, and is lost if its queue is full; then the heads contend; then the winners depart.
struct input_queue_result {
    double throughput = 0;      ///< Cells per slot and input.
    double delay = 0;           ///< Departure slot − arrival slot, over accepted cells.
    double loss = 0;            ///< Lost / offered.
    double queue_mean = 0;      ///< One queue at the end of a slot, head included.
    double queue_variance = 0;  ///< Of the same length.
    /// P(length = 0), P(length = 1), …, up to the buffer or until the rest is negligible.
    std::vector<double> queue_distribution;
    double residual = 0;  ///< The largest error left in the model's own equations.
};

}  // namespace crosspoint::analytical
