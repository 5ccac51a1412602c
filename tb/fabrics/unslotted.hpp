#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

fabric_kind unslotted_fabric();

}  // namespace crosspoint::tb
