#pragma once

#include <crosspoint/tb/scenario.hpp>

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// Offers the delay and loss of whichever of `switch_models` spans the scenario, where the samples
/// give them a band. An exact value stays, and so does a narrower band.
void offer_switch_samples(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
