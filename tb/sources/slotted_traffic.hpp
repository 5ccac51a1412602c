#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

traffic_kind bernoulli_traffic();
traffic_kind saturated_traffic();
traffic_kind packets_traffic();
traffic_kind periodic_traffic();

}  // namespace crosspoint::tb
