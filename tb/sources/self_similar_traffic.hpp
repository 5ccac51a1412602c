#pragma once

#include <vector>

#include "tb/scenario/kinds.hpp"
#include "traffic/self_similar/mmpp.hpp"

namespace crosspoint::tb {

traffic_kind self_similar_traffic();

/// The fitted process of each input, for a scenario with self-similar traffic.
std::vector<traffic::mmpp> fitted_inputs(const scenario& subject);

}  // namespace crosspoint::tb
