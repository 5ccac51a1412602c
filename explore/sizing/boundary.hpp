#pragma once

#include <crosspoint/explore/size.hpp>

#include <cstdint>
#include <functional>

namespace crosspoint::explore {

/// Two tried indices around the first that meets.
struct boundary {
    std::int64_t last_other = -1;  ///< It misses or is undecided; -1 if index 0 meets.
    std::optional<std::int64_t> first_meeting{};
};

/// Finds the first of `count` indices that meets, if all later ones do too, by steps that double
/// from `start` and then by bisection. While none has met, it gives up at the last index, at the
/// `patience`th that is undecided, or when `is_hopeless` after an index that did not meet.
boundary find_boundary(std::int64_t count, std::int64_t start, std::int64_t step, int patience,
                       const std::function<standing(std::int64_t)>& status_of,
                       const std::function<bool(std::int64_t)>& is_hopeless);

}  // namespace crosspoint::explore
