#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include "designs/devices/rtl_device.hpp"

namespace crosspoint::designs {

/// A user's RTL as the scheduler of a fabric, just out of reset. An arbiter is instantiated once
/// for each of `outputs`. Ready and enable stay high, and every grant is acknowledged at once.
/// Grants come `latency_steps` late, with no guard.
///
/// Verilator's state cannot be copied, so `clone` throws std::invalid_argument after a `commit`.
std::unique_ptr<rtl::scheduler> make_rtl_scheduler(std::shared_ptr<const rtl_design> design,
                                                   unsigned outputs, std::uint64_t seed);

}  // namespace crosspoint::designs
