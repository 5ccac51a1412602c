#pragma once

/// One output with a queue for each class of cells. Class 0 is the most urgent.
///
/// In a slot the cells arrive, and a ready output then sends one, which may be one of them. With
/// S = 1 for the class that was served, each queue follows Q′ = min(Q + A − S, B).
/// Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <cstdint>
#include <optional>
#include <vector>

namespace crosspoint::analytical {

struct class_queues {
    /// Each cell is of class k with this probability. They sum to one.
    std::vector<double> shares;
    /// Empty for strict priority. Otherwise the classes that have cells take turns, and each sends
    /// cells in proportion to its weight, the lightest one cell a turn.
    std::vector<double> weights{};
    std::optional<std::int64_t> buffer{};  ///< Of each class; unlimited if empty.
    double ready = 1;                      ///< The probability that the output can send.
};

struct class_result {
    double offered = 0;  ///< Cells a slot.
    double lost = 0;     ///< Cells a slot.
    double queue_mean = 0;
};

/// The cells a slot that each class sends from unlimited queues, when `load` are offered in all.
/// Under strict priority each takes what the more urgent leave, and under weights they share the
/// output max-min fairly. It holds for any stationary arrivals.
std::vector<double> carried_by_class(const class_queues& queues, double load);

/// The mean of an unlimited queue with independent arrivals, of which there are `load` in a slot,
/// and `pairs` = E[A (A − 1)]. The most urgent classes together are such a queue, whatever the
/// others do. Throws unstable.
double unlimited_queue_mean(double load, double pairs, double ready);

/// Whether `solve_class_chain` takes these queues, which then needs about a second at most. It
/// does not if a weight is no whole multiple of the lightest, or unlimited queues are overloaded.
bool class_chain_fits(const class_queues& queues, const std::vector<double>& batch);

/// Exact for independent batches with P(A = n) = `batch[n]`. Unlimited queues are cut off where
/// their sum has a probability below 1e-10. Throws too_large and not_converged.
std::vector<class_result> solve_class_chain(const class_queues& queues,
                                            const std::vector<double>& batch);

}  // namespace crosspoint::analytical
