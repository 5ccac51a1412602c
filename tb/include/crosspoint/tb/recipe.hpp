#pragma once

#include <crosspoint/rtl_models/switch_recipe.hpp>
#include <crosspoint/tb/scenario.hpp>

namespace crosspoint::tb {

/// The slotted switch that scenario keys describe, for an rtl::stream_switch or an rtl::tlm_switch.
/// A file that `run` takes will do: its keys for the traffic and the run are checked, and then
/// have no effect, since your platform is the traffic.
/// Throws std::invalid_argument that names the key.
rtl::switch_recipe recipe_of(const settings& given);

}  // namespace crosspoint::tb
