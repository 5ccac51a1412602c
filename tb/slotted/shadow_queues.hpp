#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <memory>

#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// An ideal output-queued switch on the arrivals of the real one. No switch that loses nothing can
/// hold fewer cells in any slot, so its mean delay, the figure `output_queued_delay`, is a bound on
/// that very run.
///
/// For traffic whose law is known it also adds controls to the plan: the arrivals, its own backlog,
/// and the cells that arrivals find in the real switch, each less its mean. Null if `controls` is
/// off, for traffic that waits for the switch or is not always counted, and for outputs of several
/// channels.
std::unique_ptr<slot_observer> make_shadow_queues(const scenario& subject);

}  // namespace crosspoint::tb
