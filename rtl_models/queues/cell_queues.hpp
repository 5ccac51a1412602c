#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <optional>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/sparse_index.hpp"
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
    explicit cell_queues(std::size_t queues) : count_(queues), chains_(queues) {}
    /// For queues of which most are empty. They are changed only through an editor's `claim_each`.
    cell_queues(std::size_t queues, sparse_index index)
        : count_(queues), index_(std::move(index)), chains_(index_->places()) {}

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] bool is_sparse() const { return index_.has_value(); }
    /// Unless they are sparse, the reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& size(std::size_t queue) const {
        return chain_of(queue).size;
    }
    /// The queue is not empty.
    [[nodiscard]] cell front(std::size_t queue) const { return cells_[chain_of(queue).head]; }

    /// Calls `visit` with the first `count` cells of a queue that has as many.
    template <class Visit>
    void for_first(std::size_t queue, std::uint32_t count, Visit visit) const {
        for (std::uint32_t place = chain_of(queue).head; count > 0; --count) {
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

        /// Sparse queues go by the numbers that `claim_each` gives before a push, and `find_each`
        /// otherwise. `give_back_if` follows each pop.
        template <class Items, class QueueOf>
        const std::uint32_t* claim_each(const Items& items, QueueOf queue_of) {
            return owner_.index_->claim_each(items, queue_of, chains_,
                                             [](const chain& home) { return home.size == 0; });
        }
        template <class Items, class QueueOf>
        const std::uint32_t* find_each(const Items& items, QueueOf queue_of) {
            return owner_.index_->find_each(items, queue_of, chains_);
        }
        void give_back_if(bool is_empty, std::size_t found) {
            owner_.index_->give_back_if(is_empty, found);
        }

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
    [[nodiscard]] const chain& chain_of(std::size_t queue) const {
        return chains_[index_ ? index_->find(queue) : queue];
    }
    void grow(std::uint32_t places);

    std::size_t count_;
    std::optional<sparse_index> index_;
    large_table<chain> chains_;
    large_table<cell> cells_;
    large_table<std::uint32_t> next_;
    large_table<std::uint32_t> spare_;  // A stack, with room for every place.
    std::size_t spare_count_ = 0;
};

}  // namespace crosspoint::rtl
