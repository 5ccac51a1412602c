#include "tb/packets/cell_tags.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace crosspoint::tb {

void cell_tags::begin_slot(std::uint64_t slot) {
    constexpr std::size_t most_places = 1 << 23;
    constexpr std::size_t places_for_each_lingering = 128;
    if (slot - oldest_slot_ <= mask_) return;
    if (lingering_.size() * places_for_each_lingering > ring_.size() &&
        2 * ring_.size() <= most_places) {
        return grow(slot);
    }
    cell_tag* const row = row_of(slot);
    if (std::accumulate(row, row + inputs_, no_tag, std::bit_or{}) != no_tag) {
        for (unsigned input = 0; input < inputs_; ++input) {
            if (row[input] == no_tag) continue;
            lingering_.put({oldest_slot_, input, 0}, std::exchange(row[input], no_tag));
        }
    }
    ++oldest_slot_;
}

void cell_tags::grow(std::uint64_t slot) {
    rtl::large_table<cell_tag> larger(2 * ring_.size());
    const std::size_t mask = 2 * mask_ + 1;
    for (std::uint64_t kept = oldest_slot_; kept < slot; ++kept)
        std::copy_n(row_of(kept), inputs_, &larger[(kept & mask) * inputs_]);
    ring_ = std::move(larger);
    mask_ = mask;
}

void cell_tags::put_copy(traffic::cell arrived, cell_tag tag) {
    has_copies_ = true;
    copies_.put(arrived, tag);
}

cell_tag cell_tags::take_from_anywhere(traffic::cell gone) {
    if (const auto copy = has_copies_ ? copies_.take(gone) : std::nullopt) return *copy;
    const std::uint64_t slot = traffic::slot_of(gone);
    if (slot >= oldest_slot_) return std::exchange(row_of(slot)[gone.input()], no_tag);
    return lingering_.take({slot, gone.input(), 0}).value_or(no_tag);
}

}  // namespace crosspoint::tb
