#pragma once

#include <crosspoint/tb/result.hpp>

#include <span>

namespace crosspoint::tb {

/// Jain's index: 1 if all values are equal, down to 1/n if one has everything.
double jain_index(std::span<const double> values);

/// Adds `input_fairness` and `output_fairness`: the index of each port's throughput over its load.
void add_fairness(result& measured, std::span<const double> input_loads,
                  std::span<const double> output_loads);

}  // namespace crosspoint::tb
