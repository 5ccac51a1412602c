#pragma once

#include "tb/scenario/kinds.hpp"
#include "traffic/trace/replay.hpp"

namespace crosspoint::tb {

traffic_kind trace_traffic();

/// Reads the scenario's trace through once. Bad input throws std::invalid_argument.
traffic::replay_plan replay_plan_of(const scenario& subject);

}  // namespace crosspoint::tb
