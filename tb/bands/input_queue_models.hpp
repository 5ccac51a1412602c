#pragma once

/// The approximate models of input-queued switches, each by its value of the key `model`. All
/// assume uniform traffic and no speedup. Only square switches are on their grids.

#include <crosspoint/analytical/crossbar.hpp>

#include <string_view>

#include "tb/bands/calibrated_model.hpp"

namespace crosspoint::tb {

analytical::pim_crossbar pim_crossbar_of(const scenario& subject);

/// VOQs under PIM, with Bernoulli traffic.
const calibrated_model& pim_approximation(std::string_view model);

/// `fifo`, and `bifurcated` under free contention, with Bernoulli traffic and random arbiters.
const calibrated_model& fifo_approximation(std::string_view model);

/// Their throughput with every FIFO backlogged.
const calibrated_model& fifo_saturation_approximation(std::string_view model);

}  // namespace crosspoint::tb
