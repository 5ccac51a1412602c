#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

/// `output` is `mctg` with one channel.
fabric_kind output_fabric();
fabric_kind mctg_fabric();

}  // namespace crosspoint::tb
