#pragma once

#include <string>
#include <vector>

#include "bench/calibrate/simulations.hpp"
#include "tb/bands/sampled_model.hpp"

namespace crosspoint::tb {

/// Solves and simulates the model's samples, and returns the text of its file of measurements.
std::string measure_samples(const sampled_model& model, simulations& simulated);

/// The manual's table of all sampled models, from the measurements that are compiled in.
std::string samples_table(const std::vector<sampled_model>& models);

}  // namespace crosspoint::tb
