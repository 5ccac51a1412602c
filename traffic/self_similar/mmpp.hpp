#pragma once

#include <span>
#include <vector>

namespace crosspoint::traffic {

/// Poisson arrivals that are switched on and off by a two-state Markov chain.
struct interrupted_poisson {
    double rate = 0;  ///< While it is on.
    double on_to_off = 0;
    double off_to_on = 0;

    /// The rate at which the chain forgets its state.
    [[nodiscard]] double decay() const { return on_to_off + off_to_on; }
    [[nodiscard]] double on_probability() const { return off_to_on / decay(); }
    [[nodiscard]] double rate_variance() const {
        return rate * rate * on_probability() * (1 - on_probability());
    }
};

/// A Markov-modulated Poisson process: the sum of a Poisson process and independent on-off sources.
/// Time is in slots, or in mean transfer times. Counts are those of the stationary process.
struct mmpp {
    double poisson_rate = 0;
    std::vector<interrupted_poisson> sources;

    [[nodiscard]] double mean_rate() const;
    /// Variance of the number of arrivals in a window.
    [[nodiscard]] double count_variance(double window = 1) const;
    /// The limit of count_variance(window) / window in long windows.
    [[nodiscard]] double variance_rate() const;
    /// Correlation between the counts in two unit windows that are `lag` >= 1 apart.
    [[nodiscard]] double count_correlation(double lag = 1) const;
};

/// The time over which a switch with these inputs stays correlated: the longest time constant of a
/// source or, if longer, the mean time between the bursts of the slowest sources on all inputs.
/// Sources that are seldom on make the second long, and their bursts decide loss and delay.
[[nodiscard]] double mixing_time(std::span<const mmpp> inputs);
/// The longest mixing time of any one input on its own.
[[nodiscard]] double longest_mixing_time(std::span<const mmpp> inputs);

}  // namespace crosspoint::traffic
