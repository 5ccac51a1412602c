#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>

#include "rtl_models/bits/large_table.hpp"
#include "support/either.hpp"

namespace crosspoint::rtl {

/// FIFO queues that share one pool of linked places, so that memory follows the cells queued: 16
/// bytes each, and 12 for a queue. The place freed last is used first, while it is still cached.
class cell_queues {
    struct chain {
        std::uint32_t head = 0;
        std::uint32_t size = 0;
        std::uint32_t tail = 0;
    };

public:
    explicit cell_queues(std::size_t queues) : chains_(queues) {}

    [[nodiscard]] std::size_t count() const { return chains_.size(); }
    /// The reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& size(std::size_t queue) const { return chains_[queue].size; }
    /// The queue is not empty.
    [[nodiscard]] cell front(std::size_t queue) const { return cells_[chains_[queue].head]; }

    /// Calls `visit` with the first `count` cells of a queue that has as many.
    template <class Visit>
    void for_first(std::size_t queue, std::uint32_t count, Visit visit) const {
        for (std::uint32_t place = chains_[queue].head; count > 0; --count) {
            visit(cells_[place]);
            place = next_[place];
        }
    }

    [[nodiscard]] inventory held() const;

    /// Changes the queues during one loop, with the pool's bookkeeping in registers.
    class editor {
    public:
        editor(cell_queues& queues, std::uint32_t most_pushes) : owner_(queues) {
            if (queues.spare_count_ < most_pushes) [[unlikely]]
                queues.grow(most_pushes);
            chains_ = queues.chains_.data();
            cells_ = queues.cells_.data();
            next_ = queues.next_.data();
            end_of_spare_ = queues.spare_.data() + queues.spare_count_;
        }
        editor(const editor&) = delete;
        editor& operator=(const editor&) = delete;
        ~editor() { owner_.spare_count_ = end_of_spare_ - owner_.spare_.data(); }

        [[nodiscard]] std::uint32_t size(std::size_t queue) const { return chains_[queue].size; }
        [[nodiscard]] cell front(std::size_t queue) const { return cells_[chains_[queue].head]; }

        void prefetch(std::size_t queue) const { __builtin_prefetch(chains_ + queue); }
        void prefetch_head(std::size_t queue) const {
            __builtin_prefetch(cells_ + chains_[queue].head);
            __builtin_prefetch(next_ + chains_[queue].head);
        }

        void push(std::size_t queue, cell added) {
            chain& into = chains_[queue];
            const std::uint32_t found = into.size;
            const std::uint32_t place = *--end_of_spare_;
            cells_[place] = added;
            into.size = found + 1;
            *support::either(found == 0, &into.head, next_ + into.tail) = place;
            into.tail = place;
        }

        /// The queue is not empty.
        cell pop(std::size_t queue) {
            chain& from = chains_[queue];
            const std::uint32_t place = from.head;
            const std::uint32_t next = next_[place];
            --from.size;
            *end_of_spare_++ = place;
            from.head = next;
            return cells_[place];
        }

    private:
        cell_queues& owner_;
        chain* chains_;
        cell* cells_;
        std::uint32_t* next_;
        std::uint32_t* end_of_spare_;
    };

private:
    void grow(std::uint32_t places);

    large_table<chain> chains_;
    large_table<cell> cells_;
    large_table<std::uint32_t> next_;
    large_table<std::uint32_t> spare_;  // A stack, with room for every place.
    std::size_t spare_count_ = 0;
};

}  // namespace crosspoint::rtl
