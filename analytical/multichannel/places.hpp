#pragma once

/// What batch and periodic traffic have in common. A cell's *place* is the number of cells ahead of
/// it on arrival: those left waiting, and those before it in its own batch. It is lost if its place
/// is B + c or more, and otherwise waits ⌊place / c⌋ slots.

#include <crosspoint/analytical/multichannel.hpp>
#include <vector>

#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {

/// Throws std::invalid_argument for no channels or a negative buffer.
void require_group(const channel_group& group);

/// Adds the cells per slot that take each place, when `batch` arrives independently of `queue`.
void add_places(count_window& places, const count_window& queue, const count_window& batch);

/// Everything but the residual, from the distribution of Q and the cells per slot at each place.
channel_group_result summarise_group(const channel_group& group, const count_window& queue,
                                     const count_window& places);

}  // namespace crosspoint::analytical
