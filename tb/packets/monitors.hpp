#pragma once

#include "tb/slotted/design.hpp"

namespace crosspoint::tb {

/// Adds the monitors that every slotted fabric has for its packets, if the traffic has any, and
/// those that `options` asks for: the log, and the occupancy of each port, which a trace always
/// gets. Call it before the source is made.
void add_packet_monitors(slotted_design& design, const scenario& subject,
                         const run_options& options);

}  // namespace crosspoint::tb
