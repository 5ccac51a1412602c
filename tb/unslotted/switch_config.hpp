#pragma once

#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/tb/scenario.hpp>

namespace crosspoint::tb {

/// The switch of an `unslotted` scenario. Refuses a list of rates of the wrong length.
rtl::packet_switch_config packet_switch_of(const scenario& subject);

}  // namespace crosspoint::tb
