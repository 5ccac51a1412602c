#pragma once

/// Approximations to bifurcated input queues under free contention, with uniform Bernoulli
/// arrivals. With one queue this is the FIFO input-queued switch. None has a fitted constant.
/// docs/theory/bifurcated.md derives them and gives their errors.
/// Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <crosspoint/analytical/input_queue.hpp>
#include <cstdint>
#include <optional>

namespace crosspoint::analytical {

/// Which approximation `solve_bifurcated` uses.
enum class bifurcated_model {
    /// `geo_g_1`, corrected for the number of ports.
    best,
    /// The Geo/Geo/1 queue of Kim, Kim and Lee, misprints corrected, for infinitely many ports.
    /// A buffer leaves its queue unlimited, and sets `loss` to P(more than `buffer` cells before
    /// the departures). That estimates the loss; it is not the bound that the paper calls it.
    paper,
    /// A Geo/G/1 queue with the true time at the head. Exact for infinitely many ports.
    geo_g_1,
};

/// A crossbar with a few FIFOs at each input, and the load that it is offered.
struct bifurcated_switch {
    int inputs = 1;
    int outputs = 1;
    int queues = 1;                      ///< FIFOs per input. Must divide `outputs`.
    double load = 0;                     ///< Cells per slot and input.
    std::optional<std::int64_t> buffer;  ///< Cells per FIFO, head included; unlimited if empty.
};

/// The model's throughput per input when every FIFO is backlogged; `load` and `buffer` play no
/// part. solve_fifo_saturation() gives the exact value where the switch is small enough.
double bifurcated_saturation(const bifurcated_switch& fabric,
                             bifurcated_model model = bifurcated_model::best);

/// Throws `unstable` if an unlimited queue is offered the saturation throughput or more,
/// `too_large` and `not_converged`.
input_queue_result solve_bifurcated(const bifurcated_switch& fabric,
                                    bifurcated_model model = bifurcated_model::best);

}  // namespace crosspoint::analytical
