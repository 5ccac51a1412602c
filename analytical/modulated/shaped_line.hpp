#pragma once

/// A slotted line that is fed by a Markov-modulated Poisson process, and sends one cell a slot for
/// as long as any waits upstream. docs/theory/self-similar.md has the derivation.

#include <crosspoint/analytical/unslotted.hpp>

#include <vector>

namespace crosspoint::analytical {

/// A kind of busy run of a line that is otherwise idle. Both are rates a slot.
struct line_run {
    double starts = 0;  ///< While the line is idle.
    double ends = 0;
};

class shaped_line {
public:
    /// Throws `unstable` for a mean rate of 1 or more, std::invalid_argument for one of 0, and
    /// `too_large` beyond 8 on-off streams.
    explicit shaped_line(packet_arrivals arrivals);

    [[nodiscard]] double load() const { return load_; }

    /// Σ zᵗ P(idle in slot t | idle in slot 0) over t ≥ 0, for z = exp(−1 / `time`). It is exact.
    [[nodiscard]] double idle_transform(double time) const;

    /// The line's autocorrelation, averaged over an exponential lag of mean `time`.
    [[nodiscard]] double memory(double time) const;

    /// Two kinds of run, or one if that is enough. A line made of them is busy the share `busy` of
    /// the time, and has this line's memory at an eighth of `time`, at `time` and at 8 times it.
    [[nodiscard]] std::vector<line_run> runs(double time, double busy) const;

private:
    packet_arrivals arrivals_;
    double load_;
    std::vector<double> idle_phases_;  ///< Their distribution at the end of an idle slot.
};

}  // namespace crosspoint::analytical
