#pragma once

/// One slot of input-first PIM as the tagged VOQ, from input i to output j, sees it (Nong, Muppala
/// and Hamdi, section IV.B.3). Its *row rivals* are the other busy VOQs of input i, and its *column
/// rivals* the other busy VOQs for output j.

#include <array>
#include <cstddef>
#include <vector>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical {

/// How the other inputs behave while n inputs and n outputs are unmatched; each is indexed by n.
struct rival_behaviour {
    series picks_j;     ///< P(an input with a cell for j picks j).
    series idle_but_j;  ///< P(an input without a cell for j has none for the other n − 1).
    series idle;        ///< P(an input has no cell for any of n outputs).
};

/// Who is served in a slot. As bits: 1 is a row rival and 2 a column rival.
enum served_queues : std::size_t { nobody, row_rival, column_rival, both_rivals, tagged_voq };
using outcome = std::array<double, 5>;

/// [row rivals][column rivals], after the slot's arrivals.
using outcome_table = std::vector<std::vector<outcome>>;

outcome_table tagged_outcomes(const rival_behaviour& rivals, int iterations, bool tagged_busy);

}  // namespace crosspoint::analytical
