#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <optional>

#include "designs/file/arbiter_file.hpp"

namespace crosspoint::tb {

/// The file of `scheduler-file` or `arbiter-file`, if either is set. Refuses one that does not fit
/// the switch.
std::optional<designs::arbiter_file> own_design_of(const scenario& subject);

}  // namespace crosspoint::tb
