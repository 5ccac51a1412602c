#include "explore/sizing/boundary.hpp"

#include <algorithm>

namespace crosspoint::explore {

boundary find_boundary(std::int64_t count, std::int64_t start, std::int64_t step, int patience,
                       const std::function<standing(std::int64_t)>& status_of,
                       const std::function<bool(std::int64_t)>& is_hopeless) {
    std::int64_t below = -1;
    std::int64_t above = start;
    for (standing status = status_of(above); status != standing::meets; status = status_of(above)) {
        below = above;
        patience -= status == standing::undecided ? 1 : 0;
        if (below == count - 1 || patience == 0 || is_hopeless(below)) return {below};
        above = std::min(count - 1, below + step);
        step *= 2;
    }
    for (; above - below > 1; step = std::min(count, 2 * step)) {
        const std::int64_t next =
            below < 0 ? std::max<std::int64_t>(0, above - step) : below + (above - below) / 2;
        (status_of(next) == standing::meets ? above : below) = next;
    }
    return {below, above};
}

}  // namespace crosspoint::explore
