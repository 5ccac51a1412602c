#pragma once

/// Exact results for one multichannel transmission group (Lin and Silvester): c channels that share
/// a first-in first-out buffer. One channel makes it a port of an output-queued switch.
///
/// With A arrivals in a slot, Q′ = min((Q + A − c)⁺, B). Neither Q nor the buffer B counts cells in
/// transmission, and a cell that is sent in its arrival slot has delay 0.
/// Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <cstdint>
#include <optional>
#include <vector>

namespace crosspoint::analytical {

/// An output of one or more channels that share one queue.
struct channel_group {
    int channels = 1;
    std::optional<std::int64_t> buffer;  ///< Unlimited if empty.
};

/// Sources that each send one cell a frame, at independent and uniformly random phases.
struct periodic_sources {
    int sources = 1;
    std::int64_t frame = 1;  ///< In slots.
    double share = 1;        ///< The probability that a source's cell is for this group.
};

/// Entries missing from the end of a distribution are negligible: under 1e-20 together. The one
/// exception is an unlimited buffer so close to overload that Q is cut off at 2^20 cells; the
/// distributions then sum to less than one, while the means and the variance stay exact.
struct channel_group_result {
    double throughput = 0;  ///< Cells per slot, over all channels of the group.
    double loss = 0;        ///< Lost / offered.
    double delay = 0;       ///< Mean slots waited by an accepted cell.
    double queue_mean = 0;
    double queue_variance = 0;
    std::vector<double> queue_distribution;  ///< P(Q = k) at the end of a slot.
    std::vector<double> delay_distribution;  ///< P(an accepted cell waits k slots).
    double residual = 0;                     ///< How far the solution is from balance.
};

/// P(A = n) when input i sends a cell with probability `probabilities[i]`, independently.
std::vector<double> batch_distribution(const std::vector<double>& probabilities);

/// Independent batches with P(A = n) = `batch[n]`. Small results keep their relative accuracy.
/// Throws unstable if the buffer is unlimited and E[A] ≥ c (unless A never exceeds c), and
/// too_large beyond a few seconds or 500 MB.
channel_group_result solve_batch_group(const channel_group& group,
                                       const std::vector<double>& batch);

/// The periodic steady state, averaged over all sets of phases. Results keep their relative
/// accuracy down to 1e-100.
///
/// More sources than channels × frame overload the group. That is solved for a finite buffer and
/// share 1; otherwise it throws unstable, or solver_error if only some sets of phases overload it.
/// Throws too_large beyond 2048 sources.
channel_group_result solve_periodic_group(const channel_group& group,
                                          const periodic_sources& traffic);

}  // namespace crosspoint::analytical
