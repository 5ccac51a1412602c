#pragma once

/// One group of outputs and the FIFOs, one at each input, that feed it.

#include <cstddef>
#include <optional>

#include "analytical/bifurcated/head_queue.hpp"
#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {

struct fifo_group {
    std::size_t fifos;
    std::size_t outputs;
    double arrival;  ///< Per FIFO and slot.
    std::optional<std::size_t> buffer;
};

/// The cells served in a slot while `heads` FIFOs stay backlogged. Exact for up to 8 heads, for one
/// output, and as both grow; otherwise close.
count_moments served_by(std::size_t heads, std::size_t outputs);

/// Takes the FIFOs as independent, with a time at the head that fits the group's size.
fifo_lengths solve_independent_fifos(const fifo_group& group);

struct coupled_fifos {
    fifo_lengths fifo;
    double residual = 0;
};

/// Lets the FIFOs be busy together: the group's backlog is a Markov chain, and `independent` only
/// says how it is spread. Exact for one output and no buffer. Empty if the chain is too large,
/// which happens when there are so many outputs that the FIFOs are nearly independent, and very
/// near saturation.
std::optional<coupled_fifos> couple_fifos(const fifo_group& group, const fifo_lengths& independent);

}  // namespace crosspoint::analytical
