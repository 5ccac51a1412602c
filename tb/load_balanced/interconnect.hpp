#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <vector>

#include "tb/scenario/key.hpp"

namespace crosspoint::tb {

/// `interconnect` and `interconnect-file`.
std::vector<key> interconnect_keys();

/// The patterns and buffer of a scenario. Refuses a bad pattern file with its line.
rtl::load_balanced_parameters load_balanced_parameters_of(const scenario& subject);

/// Whether each port meets each central stage exactly once in a period.
bool meets_each_once(const rtl::connection_pattern& pattern);

}  // namespace crosspoint::tb
