#pragma once

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

/// The user's whole switch, of `switch-file`.
fabric_kind rtl_fabric();

}  // namespace crosspoint::tb
