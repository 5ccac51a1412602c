#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "analytical/markov/matrix_free.hpp"

namespace crosspoint::analytical {

/// Rates that are linear in a distribution and may be tiny, such as those of losses.
using rare_rates = std::function<std::vector<double>(const std::vector<double>& distribution)>;

struct rare_tail_search {
    std::size_t states = 1;  ///< The chain starts in state 0.
    /// Steps in which the chain can get from there to any event that it can reach at all.
    std::size_t climb = 1;
    std::size_t most_steps = 1;
};

/// The stationary distribution of a chain too large to store, such that `rates` are accurate
/// relative to themselves, however small. A Krylov method finds the likely states. Plain steps,
/// which never subtract, then fill in the unlikely ones. Throws not_converged.
stationary_distribution stationary_with_rare_tail(const chain_step& step, const rare_rates& rates,
                                                  const rare_tail_search& search);

}  // namespace crosspoint::analytical
