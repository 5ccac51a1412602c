#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

namespace crosspoint::rtl {

/// SERENA (Giaccone, Prabhakar and Shah). It keeps a full matching. Each slot it makes another from
/// the longest queues that just grew, pairs the remaining ports in rotation, and takes the heavier
/// half of each cycle that the two form. So the weight never falls below that of the old matching,
/// which keeps it stable under any admissible load. A matching need not be maximal.
std::unique_ptr<scheduler> make_serena(const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
