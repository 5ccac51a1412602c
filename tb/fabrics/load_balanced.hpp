#pragma once

#include "tb/registry.hpp"

namespace crosspoint::tb {

fabric_kind load_balanced_fabric();

}  // namespace crosspoint::tb
