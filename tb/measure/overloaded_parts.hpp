#pragma once

#include <crosspoint/tb/result.hpp>

#include <optional>
#include <string>
#include <vector>

#include "tb/measure/flow_history.hpp"

namespace crosspoint::tb {

/// Where the backlog of an overloaded switch grows, and how the rest of it fares.
struct overload_map {
    /// A port if most of its flows grow, and otherwise those flows.
    std::vector<overloaded_part> parts;
    /// The ports that no growing flow passes. There are none unless some part is named.
    std::vector<bool> settled_inputs;
    std::vector<bool> settled_outputs;
    /// The mean over all flows outside `parts`, if their backlog is level.
    std::optional<estimate> stable_delay;
};

/// For a switch that is known to be overloaded, so that less evidence will do than `shows_overload`
/// asks for.
overload_map map_overload(const flow_history& history);

/// A sentence that names the parts, with what the worst are offered and carry.
std::string describe_overload(const overload_map& found);

}  // namespace crosspoint::tb
