#pragma once

#include <cstddef>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical {

/// How a backlog is spread over the alike queues that hold it.
///
/// Given their sum y, the lengths (l₁, l₂, …) have a probability proportional to Π weight(lₖ). That
/// is the spread of greatest entropy for a given distribution of one queue's length. A factor rˡ in
/// the weights changes nothing. Building it takes queues × backlogs × lengths operations.
class backlog_split {
public:
    /// Lengths run from 0 to log_weights.size() − 1, and backlogs from 0 to `most`. Precision is
    /// best around the backlog `typical`.
    backlog_split(std::size_t queues, const series& log_weights, std::size_t most, double typical);

    /// The backlogs whose weight is within the range of a double. The rest count as impossible.
    [[nodiscard]] std::size_t first() const { return first_; }
    [[nodiscard]] std::size_t last() const { return last_; }

    /// The distribution of the number of queues that hold cells, given the backlog.
    [[nodiscard]] series busy(std::size_t backlog) const;

    /// P(one given queue has this length | backlog).
    [[nodiscard]] double share(std::size_t length, std::size_t backlog) const {
        return length > backlog ? 0 : weights_[length] * others_[backlog - length] / all_[backlog];
    }

    /// By the backlog, P(two given queues both have the greatest length).
    [[nodiscard]] series both_longest() const;

    /// The following average over a distribution of the backlog.
    [[nodiscard]] series busy(const series& backlogs) const;
    [[nodiscard]] series lengths(const series& backlogs) const;

    /// For each length l of one queue, E[value[number of other busy queues] | l].
    [[nodiscard]] series given_length(const series& backlogs, const series& value) const;

private:
    /// The distribution of how many of `queues` independent queues hold cells.
    [[nodiscard]] series busy_among(std::size_t queues) const;
    /// From weights by the number of busy queues, to weights by their backlog.
    [[nodiscard]] series weigh(const series& busy_count) const;
    [[nodiscard]] series by_length(const series& backlogs, const series& others) const;

    std::size_t queues_;
    series weights_;
    series busy_count_;
    series_table by_busy_;  ///< [busy queues] is the distribution of their backlog.
    series all_;            ///< By the backlog of all queues.
    series others_;         ///< By the backlog of all but one.
    std::size_t first_ = 0;
    std::size_t last_ = 0;
};

/// For each number of busy queues among `queues`, the distribution of how many idle ones wake when
/// a batch of cells, its size drawn from `batch`, goes to different queues.
series_table wakings(std::size_t queues, const series& batch);

/// From a value by the number of busy queues after the arrivals, to its mean by the number before.
series before_arrivals(const series_table& wakings, const series& value);

/// From the distribution of the number of busy queues before the arrivals, to that after.
series after_arrivals(const series_table& wakings, const series& busy);

}  // namespace crosspoint::analytical
