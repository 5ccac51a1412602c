#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/tb/run.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "rtl_models/circuit/circuit.hpp"
#include "tb/claims/claim.hpp"
#include "tb/measure/simulation.hpp"
#include "tb/slotted/scoreboard.hpp"
#include "tb/slotted/slot_observer.hpp"
#include "tb/sources/source_needs.hpp"
#include "traffic/cell_source.hpp"

namespace crosspoint::rtl {
class scheduler;
}  // namespace crosspoint::rtl

namespace crosspoint::tb {

/// The clock period of the SystemC engine.
inline constexpr double slot_nanoseconds = 10;

using scheduler_tap =
    std::function<std::unique_ptr<rtl::scheduler>(std::unique_ptr<rtl::scheduler>)>;
using source_pointer = std::unique_ptr<traffic::cell_source>;

/// All that the testbench needs to know of a slotted fabric.
struct slotted_design {
    rtl::switch_size size;
    /// For both engines. `rtl::make_fabric` builds it in plain C++.
    rtl::circuit hardware{};
    std::unique_ptr<scoreboard> board{};
    /// Monitors beyond the common one.
    std::vector<std::unique_ptr<slot_observer>> observers{};

    /// The most cells that can leave in a slot, for each input.
    double peak_throughput = 1;
    bool has_unlimited_buffers = true;
    /// Whether it may refuse offers. Cells then wait at their sources, and `saturated` traffic
    /// keeps one waiting at each.
    bool refuses = false;
    /// Above 1, cells carry a class, and each class waits in a line of its own.
    unsigned classes = 1;

    /// Whether cells of one input, output and class can depart out of order, though each queue of
    /// the scoreboard keeps its own.
    bool reorders_flows = false;

    source_needs needs{};
    /// Wraps the source of the traffic, to give cells their classes or their copies.
    std::function<source_pointer(source_pointer)> shape_traffic{};
    /// Stalls sinks, once a slot, in place of `output-ready`. It is given them all ready.
    std::function<void(rtl::readiness&)> stall_sinks{};

    /// A lighter model with the same drops, for rare-event sampling to copy in place of `hardware`.
    std::function<std::unique_ptr<rtl::slotted_fabric>()> loss_model{};
    /// Null without a scheduler. A function put here wraps the scheduler of either engine.
    std::shared_ptr<scheduler_tap> tap{};

    /// Every arrival reaches its output's queue at once, so a shadow output queue could add
    /// nothing.
    bool is_output_queued = false;
    /// The built-in that a user's design is to be compared with.
    std::optional<design_claim> claim{};
    std::optional<service_duty> duty{};
};

std::unique_ptr<simulation> make_slotted_simulation(const scenario& subject, slotted_design design,
                                                    source_pointer source,
                                                    const run_options& options = {});

}  // namespace crosspoint::tb
