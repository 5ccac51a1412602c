#pragma once

#include "tb/measure/batch_series.hpp"

namespace crosspoint::tb {

/// Whether the backlog grows without limit. Queues at the edge of stability grow too, but like the
/// square root of time, so the growth must be both steady and far beyond what diffusion gives.
bool shows_overload(const batch_series& series, const measurement_plan& plan);

}  // namespace crosspoint::tb
