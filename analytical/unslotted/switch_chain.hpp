#pragma once

#include "analytical/unslotted/layout.hpp"

namespace crosspoint::analytical::unslotted {

/// The exact steady state of a small switch with finite buffers. Delays come from Little's law, so
/// there are no second moments. Throws `too_large`, and std::invalid_argument without a buffer.
unslotted_solution solve_switch_chain(const layout& fabric);

}  // namespace crosspoint::analytical::unslotted
