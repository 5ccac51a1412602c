#pragma once

#include "tb/bands/calibrated_model.hpp"

/// Independent stages of output-queued elements that drop, under uniform Bernoulli traffic.
namespace crosspoint::tb {

const calibrated_model& butterfly_approximation();
/// With `route = random`.
const calibrated_model& clos_approximation();

}  // namespace crosspoint::tb
