#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstdint>

#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

class batch_series;

/// One fabric on one engine, with its traffic, scoreboard and monitors.
class simulation {
public:
    virtual ~simulation() = default;

    [[nodiscard]] virtual const measurement_plan& plan() const = 0;

    /// Runs on for `time` and returns it, or less once the traffic has ended and drained.
    virtual std::uint64_t advance(std::uint64_t time) = 0;
    /// Moves what was added up since the last call into a batch of zeroed sums.
    virtual void collect(batch& into) = 0;

    /// What came before this call was warm-up.
    virtual void discard_past() {}

    /// Cells or packets in the switch.
    [[nodiscard]] virtual std::uint64_t backlog() const = 0;
    [[nodiscard]] virtual bool broke_invariant() const = 0;

    /// For one that runs a reference beside the switch: how many times as long the run must be to
    /// compare the two, and that comparison, which it adds to the estimates.
    [[nodiscard]] virtual double growth_wanted(const batch_series& /*measured*/,
                                               double /*precision*/, bool /*overloaded*/) const {
        return 0;
    }
    virtual void compare(const batch_series& /*measured*/, result& /*into*/) const {}

    /// Adds the digest, counts, invariants, figures and warnings to a result with its estimates.
    virtual void finish(result& measured) = 0;
};

}  // namespace crosspoint::tb
