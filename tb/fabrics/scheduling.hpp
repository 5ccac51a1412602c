#pragma once

#include "tb/fabrics/crossbar_design.hpp"

/// Which scheduler a `voq` or `fifo` scenario has: a built-in, perhaps pipelined, or the user's own
/// from the file that `crosspoint check` reads.
namespace crosspoint::tb {

std::vector<key> scheduler_keys();
std::vector<key> arbiter_keys();

void validate_scheduling(const scenario& subject);

/// Compiles any RTL.
crossbar_parts scheduled_parts(const scenario& subject, unsigned queues_per_input);

}  // namespace crosspoint::tb
