#pragma once

/// One input as a single-server queue, whose service time is the time spent at the head.

#include <crosspoint/analytical/unslotted.hpp>

#include "analytical/unslotted/head_time.hpp"

namespace crosspoint::analytical::unslotted {

/// For all the input queues that one answer needs.
inline constexpr double most_queue_operations = 5e10;
/// How often the fixed point of a switch with finite buffers solves each of them.
inline constexpr double usual_steps = 8;

struct queue_solution {
    unslotted_metrics metrics;  ///< Without the blocking delay, which is the service time's affair.
    double empty = 1;           ///< The share of time.
    double operations = 0;      ///< Roughly, what solving it cost.
};

/// M/G/1 by the Pollaczek–Khinchine formulas (the paper's equations 8 and 9). Throws `unstable`.
queue_solution unlimited_poisson_queue(double rate, const raw_moments& service);

/// M/G/1/K by the diffusion approximation (its equations 11 to 15), for any load.
queue_solution diffusion_queue(double rate, const raw_moments& service, unsigned buffer);

/// MMPP/PH/1, exactly (its appendix). Throws `unstable`, `not_converged`, and `too_large` unless
/// `repeats` such solutions are affordable.
queue_solution unlimited_mmpp_queue(const packet_arrivals& arrivals, const head_time& service,
                                    double repeats = 1);

/// MMPP/PH/1/K, exactly and for any load, in time linear in the buffer and in the service phases.
/// The mean rate must be positive. Throws `too_large` likewise.
queue_solution finite_mmpp_queue(const packet_arrivals& arrivals, const head_time& service,
                                 unsigned buffer, double repeats = 1);

/// Whichever exact solver above fits.
queue_solution exact_queue(const packet_arrivals& arrivals, const head_time& service,
                           std::optional<unsigned> buffer, double repeats = 1);

/// Completes an unlimited queue from the first two moments of the wait to reach the head.
queue_solution queue_from_wait(double rate, const raw_moments& service, double wait,
                               double wait_squared);

/// The margin keeps a load that equals the capacity from passing by rounding.
inline bool is_stable(double rate, const raw_moments& service) {
    return rate * service[1] < 1 - 1e-9;
}

/// Throws `unstable` unless the queue is stable.
void require_stable(double rate, const raw_moments& service);

}  // namespace crosspoint::analytical::unslotted
