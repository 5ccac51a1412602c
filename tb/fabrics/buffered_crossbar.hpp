#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::rtl {
struct buffered_crossbar_parameters;
}

namespace crosspoint::tb {

fabric_kind buffered_crossbar_fabric();

/// The scenario's testbench around this hardware, which a seeded fault makes differ from it.
slotted_design buffered_crossbar_design(const scenario& subject,
                                        const rtl::buffered_crossbar_parameters& hardware);

}  // namespace crosspoint::tb
