#pragma once

#include <crosspoint/rtl_models/packet.hpp>

#include "tb/registry.hpp"

namespace crosspoint::tb {

fabric_kind unslotted_fabric();

rtl::packet_switch_config packet_switch_of(const scenario& subject);

}  // namespace crosspoint::tb
