#pragma once

#include "tb/measure/batch_series.hpp"
#include "tb/measure/flow_history.hpp"

namespace crosspoint::tb {

/// Whether the backlog grows without limit. Queues at the edge of stability grow too, but like the
/// square root of time, so the growth must be both steady and far beyond what diffusion gives.
bool shows_overload(const batch_series& series, const measurement_plan& plan);

/// Whether that test would fire in a series of this `length`, if the backlog went on as it does.
bool will_show_overload(const batch_series& series, const measurement_plan& plan, double length);

/// The same test for each port and flow by itself, which sees one overloaded part long before it
/// stands out in the whole backlog.
bool shows_overload(const flow_history& history, const measurement_plan& plan);

/// Whether the backlog rises enough for its parts to be worth watching.
bool hints_at_overload(const batch_series& series);

}  // namespace crosspoint::tb
