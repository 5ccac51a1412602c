#pragma once

#include <crosspoint/tb/result.hpp>

#include <span>

#include "tb/sources/demand.hpp"

namespace crosspoint::tb {

/// Jain's index: 1 if all values are equal, down to 1/n if one has everything.
double jain_index(std::span<const double> values);

/// Adds `input_fairness` and `output_fairness`: the index of each port's throughput over its load.
void add_fairness(result& measured, const demand& offered);

}  // namespace crosspoint::tb
