#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// For an input-queued switch with a built-in scheduler, slotted or not. Gives delay, loss and
/// throughput a band from the sampled models, unless they are held from both sides already. A
/// value without a band is not offered. Call it before flow balance, since it may decide stability.
void offer_sampled(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
