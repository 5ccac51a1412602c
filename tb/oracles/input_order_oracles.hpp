#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// Turns the oracles of an unslotted switch with first-come inputs into those for its
/// `input-order`. No order here looks at a packet's length or output, so the queues' lengths, the
/// loss and every mean stay as they are.
void adapt_to_input_order(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
