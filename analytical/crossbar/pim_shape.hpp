#pragma once

#include <crosspoint/analytical/crossbar.hpp>

#include "analytical/arguments.hpp"

namespace crosspoint::analytical {

/// Throws std::invalid_argument unless the crossbar has ports on both sides and an iteration.
inline void require_shape(const pim_crossbar& crossbar) {
    require_at_least("inputs", crossbar.inputs, 1);
    require_at_least("outputs", crossbar.outputs, 1);
    require_at_least("iterations", crossbar.iterations, 1);
}

}  // namespace crosspoint::analytical
