#pragma once

/// An approximation to iSLIP with one iteration under heavy, uniform Bernoulli traffic, where the
/// pointers nearly form a time-division frame. docs/theory/voq.md derives it.

#include <cstdint>
#include <optional>

#include "analytical/tagged/crossbar_model.hpp"

namespace crosspoint::analytical {

/// `busiest_queue` is the share of an output's visits that find a cell. Throws solver_error for a
/// load of 2 − √2 or less, at which no frame forms, and `unstable` for 1 without a buffer.
tagged::crossbar_result solve_islip_frame(int ports, double load,
                                          std::optional<std::int64_t> buffer);

}  // namespace crosspoint::analytical
