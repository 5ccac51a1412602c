#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "rtl_models/stages/staged_fabric.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::tb {

/// Holds each element of a staged fabric to the invariants that it has as a switch of its own, for
/// as long as the stages log their slots. It takes the scoreboard and the checks out of each of the
/// `elements`, which are by stage. An invariant's name gets "element-" before it.
std::unique_ptr<slot_observer> make_element_checks(
    const rtl::staged_parameters& hardware, std::shared_ptr<const rtl::stage_probe> probe,
    std::vector<std::vector<slotted_design>> elements);

}  // namespace crosspoint::tb
