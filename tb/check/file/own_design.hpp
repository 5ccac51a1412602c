#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <optional>

#include "tb/check/file/arbiter_file.hpp"

namespace crosspoint::tb {

/// The file of `scheduler-file` or `arbiter-file`, if either is set. Refuses one that does not fit
/// the switch.
std::optional<check::arbiter_file> own_design_of(const scenario& subject);

}  // namespace crosspoint::tb
