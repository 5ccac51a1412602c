#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <utility>

namespace crosspoint::rtl {

/// Fisher-Yates. std::shuffle gives another order with each standard library.
template <class Items>
void shuffle(Items& items, traffic::random_stream& stream) {
    const auto first = items.begin();
    for (auto left = static_cast<std::uint32_t>(items.size()); left > 1; --left) {
        std::swap(first[left - 1], first[stream.below(left)]);
    }
}

}  // namespace crosspoint::rtl
