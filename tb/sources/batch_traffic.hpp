#pragma once

#include <vector>

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

traffic_kind batch_traffic();

/// P(an output gets n cells in a slot), summing to 1 and ending in a positive entry.
std::vector<double> batch_of(const scenario& subject);

}  // namespace crosspoint::tb
