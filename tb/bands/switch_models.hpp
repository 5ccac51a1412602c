#pragma once

#include <vector>

#include "tb/bands/sampled_model.hpp"

/// The sampled models of shared buffers, buffered crossbars, multicast and staged fabrics.
namespace crosspoint::tb {

/// At most one of them gives a solution for any scenario.
const std::vector<sampled_model>& switch_models();

}  // namespace crosspoint::tb
