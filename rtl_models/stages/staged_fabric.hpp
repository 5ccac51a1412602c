#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/stages/path_chooser.hpp"
#include "rtl_models/stages/topology.hpp"

namespace crosspoint::rtl {

struct stage_counts;

struct staged_parameters {
    topology stages;
    /// The switch at one place. Each should have random streams of its own.
    std::function<circuit(unsigned stage, unsigned element)> element{};
    bool elements_refuse = false;
    path_choice paths = path_choice::random;
    std::uint64_t seed = 1;
};

/// The counts of each stage as an engine built it, for a look between slots.
using stage_probe = std::vector<const stage_counts*>;

/// Stages of any slotted switches. The lines between them take no time, so a cell that waits
/// nowhere crosses all stages in the slot of its arrival.
circuit staged_circuit(const staged_parameters& given, const std::shared_ptr<stage_probe>& probe);

}  // namespace crosspoint::rtl
