#pragma once

#include <functional>

#include <vector>

#include "tb/scenario/kinds.hpp"

namespace crosspoint::rtl {
struct staged_parameters;
}  // namespace crosspoint::rtl

namespace crosspoint::tb {

/// Fabrics of several stages. Each of `elements` is a slotted fabric that can be their `element`.
fabric_kind butterfly_fabric(const std::vector<fabric_kind>& elements);
fabric_kind clos_fabric(const std::vector<fabric_kind>& elements);

/// The design of either. `alter` may change the hardware before it is built, as a seeded fault
/// does.
slotted_design staged_design(const scenario& subject,
                             const std::function<void(rtl::staged_parameters&)>& alter);

}  // namespace crosspoint::tb
