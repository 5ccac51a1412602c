#include "rtl_models/queues/cell_queues.hpp"

#include <algorithm>

namespace crosspoint::rtl {
namespace {

// Untouched address space is free, while copying a large pool would double its memory. So a pool
// leaps to the most that a run may queue, which still fits an address space of a gigabyte.
std::size_t next_capacity(std::size_t needed) {
    constexpr std::size_t longest_run = 1 << 24;
    if (needed > longest_run) return 2 * needed;
    return needed > longest_run / 16 ? longest_run : 4 * needed;
}

}  // namespace

void cell_queues::grow(std::uint32_t places) {
    const std::size_t old_size = cells_.size();
    const std::size_t size = old_size + std::max<std::size_t>(places, old_size / 16);
    const auto extend = [size](auto& table) {
        if (size > table.capacity()) table.reserve(next_capacity(size));
        table.resize(size);
    };
    extend(cells_);
    extend(next_);
    extend(spare_);
    for (std::size_t place = size; place-- > old_size;) {
        spare_[spare_count_++] = static_cast<std::uint32_t>(place);
    }
}

inventory cell_queues::held() const {
    inventory total;
    for (const chain& each : chains_) {
        for (std::uint32_t left = each.size, place = each.head; left > 0; --left) {
            total = total + inventory{1, cells_[place].arrival_slot()};
            place = next_[place];
        }
    }
    return total;
}

}  // namespace crosspoint::rtl
