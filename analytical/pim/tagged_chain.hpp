#pragma once

/// The chain of the tagged VOQ's length and its two rival counts, at the end of a slot.
///
/// It is a QBD in the length, with N² phases. It is also one in the row rivals, whose number moves
/// by at most one, with (buffer + 1) N phases. The cheaper of the two is solved.

#include <cstddef>
#include <functional>
#include <optional>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical {

struct tagged_state {
    std::size_t length;
    std::size_t row;
    std::size_t column;
};

using move_sink = std::function<void(const tagged_state& to, double probability)>;

/// Gives every move out of a state. Lengths from 2 to below the buffer must behave alike.
using tagged_moves = std::function<void(const tagged_state& from, const move_sink& sink)>;

struct tagged_steady_state {
    /// [length][row · N + column]. Without a buffer, the last entry sums all lengths from 2.
    series_table states;
    series lengths;
    double residual = 0;
};

/// How many times the chain can be built and solved in about a minute. Throws too_large if that is
/// fewer than a fixed point usually needs.
unsigned affordable_tagged_steps(std::size_t ports, int iterations,
                                 std::optional<std::size_t> buffer);

/// Throws `unstable`, `too_large` and `not_converged`.
tagged_steady_state solve_tagged_chain(std::size_t ports, std::optional<std::size_t> buffer,
                                       const tagged_moves& moves);

}  // namespace crosspoint::analytical
