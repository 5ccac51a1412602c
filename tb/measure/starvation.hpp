#pragma once

#include <optional>
#include <string>

#include "tb/measure/flow_history.hpp"
#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

/// The first queue that held cells for the later half of the history, was never served in it, and
/// should have been: as the violation of the invariant `starvation-free`.
std::optional<std::string> find_starved_queue(const flow_history& history,
                                              const service_duty& duty);

}  // namespace crosspoint::tb
