#pragma once

#include <cstddef>
#include <vector>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical::tagged {

/// The counts from 0 to `most` that a chain follows: every small one, and then ever fewer, so that
/// a large switch has hardly more states than a small one.
class count_ladder {
public:
    explicit count_ladder(std::size_t most);

    [[nodiscard]] std::size_t size() const { return counts_.size(); }
    [[nodiscard]] std::size_t operator[](std::size_t rung) const { return counts_[rung]; }
    /// Whether a count next to this rung's is missing.
    [[nodiscard]] bool is_coarse(std::size_t rung) const;

    /// Shares `mass` between the rungs on either side of `count`, so that its mean is kept.
    void add(series& by_rung, std::size_t count, double mass) const;
    /// Interpolates between those rungs.
    [[nodiscard]] double at(const series& by_rung, std::size_t count) const;
    /// Sharing adds variance. This takes `excess` of it out of a step from `rung`, as far as it
    /// can.
    void sharpen(series& step, std::size_t rung, double excess) const;
    [[nodiscard]] double second_moment(const series& by_rung) const;

private:
    [[nodiscard]] std::size_t rung_from(std::size_t count) const;

    std::vector<std::size_t> counts_;
};

}  // namespace crosspoint::analytical::tagged
