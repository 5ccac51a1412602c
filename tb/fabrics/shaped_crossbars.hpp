#pragma once

#include "tb/fabrics/crossbar_design.hpp"
#include "tb/scenario/classes.hpp"

/// The input-queued fabrics under traffic with classes or a fan-out.
namespace crosspoint::tb {

void validate_shaped_voqs(const scenario& subject);
void validate_multicast_fifos(const scenario& subject);

/// Gives `parts` a VOQ for each class, and has each copy of a cell join the VOQ of its output.
crossbar_parts with_shaped_voqs(const scenario& subject, crossbar_parts parts);

crossbar_parts multicast_fifo_parts(const scenario& subject);

}  // namespace crosspoint::tb
