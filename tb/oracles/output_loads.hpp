#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <optional>
#include <vector>

namespace crosspoint::tb {

/// The traffic of some outputs that are all alike. With a fan-out it counts copies.
struct output_load {
    double outputs = 0;
    std::vector<double> rates;  ///< From each input, in cells a slot.
    double load = 0;
};

std::vector<output_load> output_loads_of(const scenario& subject);

/// The mean of an unlimited queue at such an output, if only a `share` of the packets came, each
/// chosen independently. Empty if it is overloaded, or no solver takes the traffic.
std::optional<double> queue_of_share(const scenario& subject, const output_load& offered,
                                     double share);

}  // namespace crosspoint::tb
