#pragma once

/// The models behind solve_pim(), which has checked the switch and that it is stable.
/// `saturation` is the switch's exact saturation throughput.

#include <crosspoint/analytical/pim.hpp>
#include <cstddef>

namespace crosspoint::analytical {

/// A VOQ's mean length, at most `longest`, to start an iteration from.
double rough_mean_length(const pim_switch& fabric, double saturation, std::size_t longest);

/// An input's cells come `fanout` at a time, for different outputs. The load counts them all.
input_queue_result solve_port_backlogs(const pim_switch& fabric, double saturation, int fanout = 1);

/// For a square switch of at least two ports.
input_queue_result solve_tagged_queue(const pim_switch& fabric, double saturation, bool refined);

}  // namespace crosspoint::analytical
