#pragma once

#include <string_view>

#include "designs/streams/stream_device.hpp"

namespace crosspoint::designs {

/// The built-in arbiter that is most like how the switch serves all its inputs at one output, from
/// power-up: "round-robin" if they take turns, "fixed-priority" if one gets most, else "random".
std::string_view arbiter_like(const switch_terms& terms, stream_device& device);

}  // namespace crosspoint::designs
