#pragma once

/// Scenarios in the terms of the models that sort queues into kinds: the tagged queue for slotted
/// crossbars, and mean values for the unslotted switch.

#include <crosspoint/tb/scenario.hpp>

#include <optional>
#include <vector>

#include "analytical/multichannel/bursty_group.hpp"
#include "analytical/tagged/crossbar_model.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {

/// The one mean length of the geometric packets, which is 1 for `bernoulli`. Empty for any other
/// traffic.
std::optional<double> geometric_length_of(const scenario& subject);

/// Whether `solve_tagged` takes its values from the port backlogs of PIM or of FIFOs instead.
bool has_backlog_model(const scenario& subject);

/// The inputs as one output sees them.
std::vector<analytical::packet_line> lines_to(const demand& offered, unsigned output);

/// Cells a slot by input and then output, times `factor`.
std::vector<std::vector<double>> scaled_rates(const demand& offered, double factor);

/// The mean delay of an output-queued switch without loss. Throws analytical::unstable.
analytical::bracketed_mean output_queued_delay(const demand& offered, double packet_length);

/// For `voq`, `fifo` and `bifurcated` with geometric packets, at `load` times their traffic.
/// May throw analytical::solver_error, as may the next.
analytical::tagged::crossbar_result solve_tagged(const scenario& subject, double load = 1);

/// For `islip` and `drrm` with one iteration, under uniform single cells.
analytical::tagged::crossbar_result solve_frame(const scenario& subject, double load = 1);

/// For `unslotted` with equal lines, and Poisson traffic or the same self-similar at each input.
analytical::tagged::crossbar_result solve_mean_values(const scenario& subject, double load = 1);

}  // namespace crosspoint::tb
