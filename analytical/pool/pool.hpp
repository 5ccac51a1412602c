#pragma once

/// Output queues that share one pool of cells.
///
/// In a slot, each ready output with waiting cells sends its oldest. Then the arrivals come in
/// random order. One whose output is ready and has not sent leaves at once, and any other waits if
/// the policy admits it. Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <cstdint>
#include <optional>
#include <vector>

namespace crosspoint::analytical {

enum class pool_policy {
    complete,  ///< A cell waits if the pool has room.
    dynamic,   ///< And if its queue is shorter than `alpha` times the free cells.
    push_out,  ///< At a full pool it joins, and the newest cell of a longest queue is dropped.
};

struct shared_pool {
    std::int64_t cells = 0;
    pool_policy policy = pool_policy::complete;
    double alpha = 1;
    std::optional<std::int64_t> queue_limit{};
};

/// Cells a slot, by input and then output.
using rate_matrix = std::vector<std::vector<double>>;

struct pool_output {
    double offered = 0;  ///< Cells a slot.
    double lost = 0;     ///< Cells a slot.
    double queue_mean = 0;
    /// The throughput times the mean delay. Under push-out that is less than the mean queue, since
    /// some of the cells that wait are never sent. Empty if it is not known.
    std::optional<double> waited{};
    std::vector<double> queue_distribution{};  ///< At the end of a slot; only from the chain.
};

struct pool_result {
    std::vector<pool_output> outputs;
    double residual = 0;
};

/// Throws std::invalid_argument unless the pool and the rates make sense.
void require_valid(const shared_pool& pool, const rate_matrix& rates);

/// Whether `solve_pool_chain` takes this switch, which then needs about a second at most.
bool pool_chain_fits(const shared_pool& pool, const rate_matrix& rates, double ready = 1);

/// Exact for Bernoulli inputs, and outputs that are each ready with probability `ready`. Inputs
/// that are alike are lumped, and so are outputs. A small total loss keeps its relative accuracy.
/// Throws too_large and not_converged.
pool_result solve_pool_chain(const shared_pool& pool, const rate_matrix& rates, double ready = 1);

/// An approximation for any size, and for packets of geometric length; 1 is Bernoulli traffic.
pool_result approximate_pool(const shared_pool& pool, const rate_matrix& rates,
                             double packet_length = 1);

/// Where dynamic thresholds hold each of `overloaded` queues while the others are idle:
/// αB / (1 + αM) (Choudhury and Hahne).
inline double dynamic_threshold_limit(const shared_pool& pool, unsigned overloaded) {
    return pool.alpha * static_cast<double>(pool.cells) / (1 + pool.alpha * overloaded);
}

}  // namespace crosspoint::analytical
