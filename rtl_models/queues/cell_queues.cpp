#include "rtl_models/queues/cell_queues.hpp"

#include <algorithm>

namespace crosspoint::rtl {

cell_queues::cell_queues(std::size_t queues) : chains_(queues), nodes_(queues) {
    for (std::uint32_t queue = 0; queue < queues; ++queue) chains_[queue] = {queue, 0, queue};
}

void cell_queues::grow(std::uint32_t cells) {
    const std::size_t old_size = nodes_.size();
    const std::size_t added = std::max<std::size_t>(cells, old_size / 16);
    // Untouched address space is free, while copying a large pool would double its memory.
    if (old_size + added > nodes_.capacity()) nodes_.reserve(16 * (old_size + added));
    nodes_.resize(old_size + added);
    for (std::size_t place = nodes_.size(); place-- > old_size;) {
        nodes_[place].next = first_spare_;
        first_spare_ = static_cast<std::uint32_t>(place);
    }
    spare_ += static_cast<std::uint32_t>(added);
}

inventory cell_queues::held() const {
    inventory total;
    for (unsigned queue = 0; queue < count(); ++queue) {
        for_first(queue, size(queue), [&](cell held) {
            total = total + inventory{1, held.arrival_slot()};
        });
    }
    return total;
}

}  // namespace crosspoint::rtl
