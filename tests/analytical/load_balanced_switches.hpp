#pragma once

/// Switches for the solver's tests and benchmarks.

#include <crosspoint/analytical/load_balanced.hpp>
#include <utility>

namespace crosspoint::analytical {

inline std::vector<packet_input> uniform_inputs(std::size_t ports, double start, double end) {
    const std::vector<double> routing(ports, 1 / static_cast<double>(ports));
    return {ports, {start, routing, std::vector<double>(ports, end)}};
}

/// Stage k = i + t and output j = k + t, or j = k − t if `reversed`.
inline load_balanced_switch cyclic_switch(std::vector<packet_input> inputs,
                                          std::optional<std::int64_t> buffer,
                                          bool reversed = false) {
    const auto ports = static_cast<int>(inputs.size());
    const std::vector<std::vector<int>> blank(ports, std::vector<int>(ports));
    load_balanced_switch fabric{std::move(inputs), buffer, blank, blank};
    for (int slot = 0; slot < ports; ++slot) {
        for (int port = 0; port < ports; ++port) {
            fabric.first_stage[slot][port] = (port + slot) % ports;
            fabric.second_stage[slot][port] = (port + (reversed ? ports - slot : slot)) % ports;
        }
    }
    return fabric;
}

}  // namespace crosspoint::analytical
