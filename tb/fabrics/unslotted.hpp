#pragma once

#include "tb/registry.hpp"

namespace crosspoint::tb {

fabric_kind unslotted_fabric();

}  // namespace crosspoint::tb
