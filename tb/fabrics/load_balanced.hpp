#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

fabric_kind load_balanced_fabric();

}  // namespace crosspoint::tb
