#pragma once

#include <crosspoint/explore/size.hpp>

#include "tb/prediction.hpp"

/// One goal against one scenario. An overloaded switch meets no goal but on throughput, unless it
/// `stands_for_limit` of ever greater buffers: those lose what it cannot carry.
namespace crosspoint::explore {

/// Undecided unless the oracle is exact, or is a proved bound that settles it.
finding finding_by_theory(const goal& wanted, const tb::scenario& subject,
                          const tb::prediction& theory, bool stands_for_limit);

/// Undecided unless the estimate is clear of the limit.
finding finding_by_run(const goal& wanted, const tb::result& measured, basis method,
                       bool stands_for_limit);

}  // namespace crosspoint::explore
