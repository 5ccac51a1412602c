#include "analytical/tagged/ladder.hpp"

#include <algorithm>

namespace crosspoint::analytical::tagged {

count_ladder::count_ladder(std::size_t most) {
    for (std::size_t count = 0; count < most; count += std::max<std::size_t>(1, count / 3))
        counts_.push_back(count);
    counts_.push_back(most);
}

bool count_ladder::is_coarse(std::size_t rung) const {
    return rung > 0 && rung + 1 < size() && counts_[rung + 1] - counts_[rung - 1] > 2;
}

std::size_t count_ladder::rung_from(std::size_t count) const {
    return std::lower_bound(counts_.begin(), counts_.end() - 1, count) - counts_.begin();
}

void count_ladder::add(series& by_rung, std::size_t count, double mass) const {
    const std::size_t upper = rung_from(count);
    double below = 0;
    if (counts_[upper] > count) {
        below = static_cast<double>(counts_[upper] - count) /
                static_cast<double>(counts_[upper] - counts_[upper - 1]);
        by_rung[upper - 1] += below * mass;
    }
    by_rung[upper] += (1 - below) * mass;
}

double count_ladder::at(const series& by_rung, std::size_t count) const {
    series weights(size());
    add(weights, count, 1);
    return dot(weights, by_rung);
}

void count_ladder::sharpen(series& step, std::size_t rung, double excess) const {
    const auto down = static_cast<double>(counts_[rung] - counts_[rung - 1]);
    const auto up = static_cast<double>(counts_[rung + 1] - counts_[rung]);
    // Equal moments are taken from both sides. A tenth stays, so that no rung is cut off.
    const double moment = std::clamp(excess / (down + up), 0.0,
                                     0.9 * std::min(step[rung - 1] * down, step[rung + 1] * up));
    step[rung - 1] -= moment / down;
    step[rung + 1] -= moment / up;
    step[rung] += moment / down + moment / up;
}

double count_ladder::second_moment(const series& by_rung) const {
    double sum = 0;
    for (std::size_t rung = 0; rung < size(); ++rung)
        sum += by_rung[rung] * static_cast<double>(counts_[rung] * counts_[rung]);
    return sum;
}

}  // namespace crosspoint::analytical::tagged
