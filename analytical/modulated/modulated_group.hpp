#pragma once

/// An approximation to a multichannel group, as in multichannel.hpp, whose inputs are shaped lines
/// that draw each cell's output anew. It has no fitted constant. docs/theory/self-similar.md
/// derives it. Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <crosspoint/analytical/multichannel.hpp>

#include <vector>

#include "analytical/modulated/shaped_line.hpp"

namespace crosspoint::analytical {

struct modulated_queue {
    double queue_mean = 0;
    double loss = 0;
    double waiting = 0;  ///< P(Q > 0).
};

/// The lines are independent and alike, and `shares` has the probability for each that its cell is
/// for this group. The group takes one step in every `period` slots, in which it sees each line
/// once. Throws `unstable`, and `too_large` if the shares are too unlike or the buffer too long.
modulated_queue solve_modulated_group(const channel_group& group, const shaped_line& line,
                                      const std::vector<double>& shares, double period = 1);

}  // namespace crosspoint::analytical
