#pragma once

#include <cstdint>
#include <vector>

#include "check/vocabulary.hpp"

/// The sets of requesters that are held steady. Full load hides most faults of a priority pointer,
/// so where not every set fits the budget, sparse ones come first.
namespace crosspoint::check {

struct steady_plan {
    std::vector<requester_set> sets;
    bool exhaustive = false;
    bool all_rival_pairs = false;  ///< Every two requesters that share an input or an output.
};

/// How long a set is held at first: several rounds of its busiest input or output.
std::uint64_t steps_to_hold(const requester_set& set, const contract& terms);

steady_plan plan_steady_sets(const contract& terms, std::uint64_t budget_steps, std::uint64_t seed);

}  // namespace crosspoint::check
