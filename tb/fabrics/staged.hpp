#pragma once

#include <vector>

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

/// Fabrics of several stages. Each of `elements` is a slotted fabric that can be their `element`.
fabric_kind butterfly_fabric(const std::vector<fabric_kind>& elements);
fabric_kind clos_fabric(const std::vector<fabric_kind>& elements);

}  // namespace crosspoint::tb
