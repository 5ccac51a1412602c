#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "explore/rare/busy_queue.hpp"
#include "explore/rare/trajectory.hpp"

namespace crosspoint::explore {

/// The survey of queues that share a pool. No length means loss there, so each queue is described
/// by how far it has come from its usual distance to its limit or threshold. A pool that can fill
/// counts as one more queue, which is empty while no fewer cells are free than usual.
class pool_survey {
public:
    explicit pool_survey(const trajectory& path);

    /// The result is valid until the next call.
    std::span<const busy_queue> take(const trajectory& path);

    [[nodiscard]] std::size_t queues() const { return lengths_.size() + 1; }
    [[nodiscard]] std::uint64_t overflow() const { return overflow_; }

private:
    /// The cells that a queue of this length can still gain, if nothing else changes.
    [[nodiscard]] double room(double length, double free) const;
    double project(const trajectory& path);
    busy_queue* add(std::size_t number, double room_left);

    double limit_;
    double alpha_;  // 0 without dynamic thresholds.
    double usual_free_ = 0;
    std::uint64_t overflow_ = 1;
    std::vector<double> lengths_;  // As the coming slot will leave them, as far as it is revealed.
    std::vector<float> senders_;
    features common_{};
    std::vector<busy_queue> busy_;
};

}  // namespace crosspoint::explore
