#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace crosspoint::rtl {

/// A FIFO in one block of memory, which doubles when it is full. It is quicker than a deque, and
/// suits a queue for each port; one for each pair of ports is better kept in `cell_queues`.
template <class Item>
class ring {
public:
    [[nodiscard]] std::uint32_t size() const { return tail_ - head_; }
    [[nodiscard]] bool empty() const { return tail_ == head_; }

    /// Counted from the oldest. A place past the newest may be read, and holds any item.
    Item& operator[](std::uint32_t place) { return items_[(head_ + place) & last_]; }
    const Item& operator[](std::uint32_t place) const { return items_[(head_ + place) & last_]; }

    void push(Item added) {
        if (size() > last_) [[unlikely]]
            grow();
        items_[tail_++ & last_] = added;
    }
    /// It is not empty.
    Item pop() { return items_[head_++ & last_]; }

private:
    [[gnu::noinline]] void grow() {
        std::vector<Item> larger(2 * items_.size());
        for (std::uint32_t place = 0; place < size(); ++place) larger[place] = (*this)[place];
        items_ = std::move(larger);
        tail_ -= std::exchange(head_, 0);
        last_ = 2 * last_ + 1;
    }

    std::uint32_t head_ = 0;  // These two count on, and wrap around together.
    std::uint32_t tail_ = 0;
    std::uint32_t last_ = 1;
    std::vector<Item> items_ = std::vector<Item>(2);
};

}  // namespace crosspoint::rtl
