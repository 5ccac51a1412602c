#pragma once

#include <crosspoint/analytical/unslotted.hpp>

#include "tb/prediction.hpp"
#include "traffic/unslotted/packet_lengths.hpp"

namespace crosspoint::tb {

/// What holds of the unslotted switch whatever the lengths: flow balance, and single queues that
/// are exact if nothing can block and bounds otherwise. Call it after the more specific oracles.
void offer_for_any_lengths(const scenario& subject, const analytical::unslotted_switch& fabric,
                           const traffic::packet_lengths& lengths, prediction& theory);

}  // namespace crosspoint::tb
