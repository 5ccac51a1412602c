#pragma once

#include <cstdint>
#include <vector>

#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

/// The batches of a run of any length, in constant memory: whenever there are 256, neighbours merge
/// and later batches are twice as long. Only the last may be short.
class batch_series {
public:
    static constexpr std::size_t capacity = 256;

    /// How long the next batch is to be. Call it before each `add`.
    std::uint64_t next_length();
    /// A batch of zeroed sums, in the memory of a merged one if there is any.
    batch blank(std::size_t sum_count);
    /// One that took no time joins the last.
    void add(batch next);

    /// At 192 and at 256 batches: the times to decide whether to go on.
    [[nodiscard]] bool at_checkpoint() const {
        return batches_.size() == capacity || batches_.size() == capacity * 3 / 4;
    }

    [[nodiscard]] const std::vector<batch>& batches() const { return batches_; }
    /// A copy in which about `factor` neighbours at a time have merged.
    [[nodiscard]] std::vector<batch> merged_by(unsigned factor) const;
    /// One sum, batch by batch.
    [[nodiscard]] std::vector<double> sums(std::size_t index) const;
    /// The time average of the backlog, batch by batch.
    [[nodiscard]] std::vector<double> mean_backlogs() const;

private:
    std::vector<batch> batches_;
    std::vector<std::vector<double>> spare_sums_;
    std::uint64_t length_ = 1;
};

}  // namespace crosspoint::tb
