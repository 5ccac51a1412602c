#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <optional>
#include <utility>
#include <vector>

#include "tb/sources/demand.hpp"

namespace crosspoint::tb {

/// The mean backlog of unlimited output queues under independent cells or geometric packets.
///
/// Squaring Q' = max(Q + A - 1, 0) gives, for an output of load p,
///     E[Q] = (s - p (1 - p)) / (2 (1 - p)) + E[H; idle] / (1 - p).
/// s is the arrivals' asymptotic variance, and H is how many more cells than usual the sources, in
/// their present state, will ever send. The last term has no closed form, so it is measured along
/// the run, which keeps the mean exact without a solver.
class shadow_mean {
public:
    /// Nothing if an output is so near overload that its queue would not settle.
    static std::optional<shadow_mean> of(const demand& offered);

    /// The mean of all outputs together is this, and the sum of their means of `when_idle`.
    [[nodiscard]] double known_part() const { return known_part_; }
    /// False for independent cells, where `when_idle` is zero.
    [[nodiscard]] bool needs_samples() const { return !outputs_.empty(); }
    /// For a slot in which `output` has nothing to send; in other slots it counts as zero.
    [[nodiscard]] double when_idle(unsigned output, const traffic::cell_list& arrivals) const;

private:
    struct output_terms {
        std::vector<double> rates;  // From each input.
        double idle_share = 1;
        double usual_commitment = 0;
    };

    explicit shadow_mean(demand offered) : offered_(std::move(offered)) {}
    void add_output(unsigned output, const std::vector<double>& remaining, double copies);

    demand offered_;
    double known_part_ = 0;
    std::vector<output_terms> outputs_;  // One for all, if they are alike.
};

}  // namespace crosspoint::tb
