#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>

#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

/// What crossed the ports of a switch in one slot.
struct slot_events {
    std::uint64_t slot;
    const traffic::cell_list& arrivals;
    const traffic::cell_list& departures;
    const traffic::cell_list& drops;
    bool counts;  ///< False for a slot that is to be left out of the metrics.
};

/// A monitor that a fabric adds to the testbench.
class slot_observer {
public:
    virtual ~slot_observer() = default;

    /// Adds its sums and metrics, once, after those of the common monitor.
    virtual void declare(measurement_plan& plan) = 0;
    virtual void observe(const slot_events& events) = 0;
    /// Moves what it has added up into its own sums.
    virtual void collect(batch& into) = 0;
    /// Cells that have departed but still take memory, and so count towards the run's limit.
    [[nodiscard]] virtual std::uint64_t cells_held() const { return 0; }
    /// For one that keeps totals outside the batches: what came before was warm-up.
    virtual void discard_past() {}
    /// Adds any invariants and figures to a result with its estimates.
    virtual void finish(result& /*measured*/) {}
};

}  // namespace crosspoint::tb
