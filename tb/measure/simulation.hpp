#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstdint>

#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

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

    /// Adds the digest, counts, invariants, figures and warnings to a result with its estimates.
    virtual void finish(result& measured) = 0;
};

}  // namespace crosspoint::tb
