#pragma once

/// Slotted scenarios with the same self-similar traffic at every input, in the terms of the models
/// of shaped lines. Each ignores its second argument, and may throw analytical::solver_error.

#include <crosspoint/tb/scenario.hpp>

#include "analytical/tagged/crossbar_model.hpp"

namespace crosspoint::tb {

/// For `output`, `mctg` and `load-balanced`. `busiest_queue` is how far the bursts take the queues
/// from those of Bernoulli traffic, from 0 to 1.
analytical::tagged::crossbar_result solve_modulated_outputs(const scenario& subject, double);

/// For `voq` and `fifo` with a speedup of 2 or more. It has no loss.
analytical::tagged::crossbar_result solve_modulated_sped_up(const scenario& subject, double);

/// For `fifo` with a buffer.
analytical::tagged::crossbar_result solve_modulated_inputs(const scenario& subject, double);

}  // namespace crosspoint::tb
