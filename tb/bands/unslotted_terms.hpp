#pragma once

/// Between a scenario and the unslotted solvers' terms, for the oracles and the grids alike.

#include <crosspoint/analytical/unslotted.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <map>
#include <string>
#include <vector>

namespace crosspoint::tb {

/// The scenario for the solvers, which take lengths to be exponential and output buffers unlimited.
/// Of each input, for self-similar traffic.
std::vector<analytical::packet_arrivals> arrivals_of(const scenario& subject);

analytical::unslotted_switch unslotted_switch_of(const scenario& subject);

std::string title_of(analytical::unslotted_model model);

/// By the names of the metrics. Without a buffer limit, throughput and loss are left to flow
/// balance.
std::map<std::string, double> modelled_values(const analytical::unslotted_switch& fabric,
                                              const analytical::unslotted_metrics& solved);

/// The factor by which all loads can grow before an input saturates.
struct headroom {
    double factor;
    bool exact;
};
headroom headroom_of(const analytical::unslotted_switch& fabric,
                     analytical::unslotted_model model = analytical::unslotted_model::best);

}  // namespace crosspoint::tb
