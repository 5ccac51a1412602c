#pragma once

#include "tb/scenario/kinds.hpp"
#include "traffic/trace/replay.hpp"

namespace crosspoint::tb {

traffic_kind trace_traffic();

/// Reads the scenario's trace through once, for it and its copies. Bad input throws
/// std::invalid_argument.
const traffic::replay_plan& replay_plan_of(const scenario& subject);

}  // namespace crosspoint::tb
