#pragma once

/// An approximation to a crossbar with one finite FIFO at each input, whose inputs are shaped lines
/// that draw each cell's output anew. It has no fitted constant.

#include "analytical/modulated/shaped_line.hpp"
#include "analytical/tagged/crossbar_model.hpp"

namespace crosspoint::analytical {

/// Each row of `fabric.rates` sums to the line's load. Throws std::invalid_argument without a
/// buffer or with more than one queue, `too_large` and `not_converged`.
tagged::crossbar_result solve_modulated_fifo(const tagged::crossbar& fabric,
                                             const shaped_line& line);

}  // namespace crosspoint::analytical
