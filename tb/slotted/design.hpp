#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/tb/run.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "rtl_models/fabrics/slotted_fabric.hpp"
#include "tb/measure/simulation.hpp"
#include "tb/slotted/scoreboard.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::rtl {
class scheduler;
class switch_module;
}  // namespace crosspoint::rtl

namespace crosspoint::tb {

/// The clock period of the SystemC engine.
inline constexpr double slot_nanoseconds = 10;

using scheduler_tap =
    std::function<std::unique_ptr<rtl::scheduler>(std::unique_ptr<rtl::scheduler>)>;

/// All that the testbench needs to know of a slotted fabric.
struct slotted_design {
    rtl::switch_size size;
    /// The same hardware for each engine. Only one of the two is called.
    std::function<std::unique_ptr<rtl::slotted_fabric>()> fast{};
    std::function<std::unique_ptr<rtl::switch_module>(const char*)> structural{};
    std::unique_ptr<scoreboard> board{};
    /// Monitors beyond the common one.
    std::vector<std::unique_ptr<slot_observer>> observers{};

    /// The most cells that can leave in a slot, for each input.
    double peak_throughput = 1;
    bool has_unlimited_buffers = true;

    /// How `saturated` traffic keeps input queues full. Without it, every line sends in every slot.
    struct backlog_shape {
        unsigned queues_per_input = 1;
        unsigned depth = 1;
    };
    std::optional<backlog_shape> backlog{};
    /// Frames of `periodic` traffic until the queues repeat themselves, or have drained.
    unsigned frames_to_settle = 16;

    /// Null without a scheduler. A function put here wraps the scheduler of either engine.
    std::shared_ptr<scheduler_tap> tap{};
};

std::unique_ptr<simulation> make_slotted_simulation(const scenario& subject, slotted_design design,
                                                    const run_options& options = {});

}  // namespace crosspoint::tb
