#pragma once

#include <functional>

#include "tb/slotted/design.hpp"
#include "tb/slotted/input_queue_check.hpp"

namespace crosspoint::tb {

/// With speedup a cell waits first at its input and then at its output, and the ports do not show
/// where it is. This follows the cells that cross the core, so that `queue_mean` and
/// `queue_variance` are those of the input queues, and the output queues have their own.
struct stage_queues {
    /// To be called with the circuit, the cells that cross its core, and those that the core drops.
    std::function<void(rtl::circuit&, rtl::link<rtl::cell_list>, rtl::link<rtl::cell_list>)> tap;
    std::unique_ptr<slot_observer> monitor;
    /// The same two lists, of the latest slot.
    hidden_input_queues::look_inside crossed;
    hidden_input_queues::look_inside dropped;
};

stage_queues make_stage_queues(rtl::switch_size size, unsigned queues_per_input);

}  // namespace crosspoint::tb
