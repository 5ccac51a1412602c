#pragma once

#include <crosspoint/tb/scenario.hpp>

#include "rtl_models/fabrics/fabrics.hpp"
#include "tb/slotted/design.hpp"

/// What a fabric with the keys of tb/scenario/flow_control.hpp adds to its design.
namespace crosspoint::tb {

rtl::admission admission_of(const scenario& subject);

/// Has cells wait at their sources under backpressure, and sinks stall under `output-ready`. Call
/// it once the design has its scoreboard, and has set `refuses` or `stall_sinks` if it needs them
/// whatever the keys say. It adds these invariants:
///   lossless    under backpressure, no cell is dropped;
///   sink-ready  no cell goes to a sink that is not ready, nor waits in more than the buffer for
///   it.
void add_flow_control(slotted_design& design, const scenario& subject);

/// Adds `sink-ready` alone, for a switch that something other than its keys stalls.
void check_sinks(slotted_design& design);

/// For a design whose scoreboard has the very queues that hold `buffer` cells. Under backpressure
/// it keeps its own count of their credits, from the ports alone, and adds:
///   credits     a cell enters only for a credit, and is refused only for want of one.
void check_credits(slotted_design& design, const scenario& subject);

}  // namespace crosspoint::tb
