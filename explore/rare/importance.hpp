#pragma once

#include <algorithm>
#include <cmath>

#include "explore/rare/survey.hpp"

namespace crosspoint::explore {

/// How likely a queue is to reach some length before it is next empty: exp(weights . features).
/// Losses add up over queues, so the importance of a whole switch is the sum over its queues.
/// A poor fit costs variance, never bias.
struct importance {
    features weights{};
    /// The logarithm of the most that a queue counts for: past it, nothing is split any further.
    float ceiling = 0;
    /// Makes the sum the number of copies that a state deserves. 0 splits nothing.
    double scale = 0;

    [[nodiscard]] float of_queue(const features& seen) const {
        // Four running sums, which the compiler may not form by itself.
        std::array<float, 4> sums{};
        for (std::size_t first = 0; first < feature_count; first += sums.size()) {
            for (std::size_t lane = 0; lane < sums.size(); ++lane) {
                sums[lane] += weights[first + lane] * seen[first + lane];
            }
        }
        return std::exp(std::min(ceiling, (sums[0] + sums[1]) + (sums[2] + sums[3])));
    }
    static_assert(feature_count % 4 == 0);

    [[nodiscard]] double of_bank(std::span<const busy_queue> busy) const {
        double sum = 0;
        for (const busy_queue& queue : busy) sum += of_queue(queue.seen);
        return scale * sum;
    }
};

/// A bank with a finite buffer, and what has been learnt about it.
struct guide {
    survey view;
    importance rule{};
    /// The greatest length that the pilot runs reached often enough to learn from.
    std::uint64_t learnt_length = 0;
};

}  // namespace crosspoint::explore
