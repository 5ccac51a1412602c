#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>

#include "rtl_models/links/readiness.hpp"
#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

/// One slot as the switch saw it: cells carry their class, and the slot in which they entered.
struct port_events {
    std::uint64_t slot;
    const traffic::cell_list& entered;
    const traffic::cell_list& refused;
    const traffic::cell_list& departures;
    const traffic::cell_list& drops;
    const rtl::readiness& ready;
};

/// The lists of `slot_events`, cell for cell, with their classes (traffic/cell_class.hpp).
struct classed_events {
    const traffic::cell_list& arrivals;
    const traffic::cell_list& departures;
    const traffic::cell_list& drops;
};

/// One slot, from end to end. A cell's `arrival_slot` is the slot in which the traffic offered it,
/// however long it then waited at its source, and has no class in it.
struct slot_events {
    std::uint64_t slot;
    const traffic::cell_list& arrivals;  ///< New from the traffic.
    const traffic::cell_list& departures;
    const traffic::cell_list& drops;
    bool counts;  ///< False for a slot that is to be left out of the metrics.

    // The testbench always sets these. Departures and drops have one order in all three views.
    const port_events* ports = nullptr;
    const classed_events* classed = nullptr;
    std::uint64_t waiting = 0;  ///< Cells at their sources as the slot ends.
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
    /// Whether an invariant of its own has failed, which ends the run.
    [[nodiscard]] virtual bool broken() const { return false; }
    /// For one that keeps totals outside the batches: what came before was warm-up.
    virtual void discard_past() {}
    /// Adds any invariants and figures to a result with its estimates.
    virtual void finish(result& /*measured*/) {}
};

}  // namespace crosspoint::tb
