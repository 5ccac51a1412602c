#pragma once

#include <crosspoint/tb/result.hpp>

namespace crosspoint::tb {

/// The estimates of a multicast run count copies, but the copies of one cell may share one fate.
/// Batches show that wherever events are common. This widens what was assumed for rare ones: their
/// grain, the limit on what was never seen, and the tails that a percentile needs.
void count_copies_together(result& measured, double delivered);

}  // namespace crosspoint::tb
