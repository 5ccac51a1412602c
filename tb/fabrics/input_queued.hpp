#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

fabric_kind voq_fabric();
fabric_kind fifo_fabric();
fabric_kind bifurcated_fabric();

}  // namespace crosspoint::tb
