#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <utility>
#include <vector>

namespace crosspoint::rtl {

/// FIFO queues that share one pool of linked cells, so that memory follows the cells queued: 12
/// bytes each, and 24 for a queue. A queue always ends in a blank node, so that neither a push nor
/// a pop has to ask whether it is empty.
class cell_queues {
#pragma pack(push, 4)
    struct node {
        cell held;
        std::uint32_t next = 0;
    };
#pragma pack(pop)
    struct chain {
        std::uint32_t head = 0;
        std::uint32_t size = 0;
        std::uint32_t blank = 0;
    };

public:
    explicit cell_queues(std::size_t queues);

    [[nodiscard]] std::size_t count() const {
        return chains_.size();
    }
    /// The reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& size(unsigned queue) const {
        return chains_[queue].size;
    }
    /// The queue is not empty.
    [[nodiscard]] cell front(unsigned queue) const {
        return nodes_[chains_[queue].head].held;
    }

    /// Calls `visit` with the first `count` cells of a queue that has as many.
    template <class Visit>
    void for_first(unsigned queue, std::uint32_t count, Visit visit) const {
        for (std::uint32_t place = chains_[queue].head; count > 0; --count) {
            visit(cell{nodes_[place].held});
            place = nodes_[place].next;
        }
    }

    [[nodiscard]] inventory held() const;

    /// Changes the queues during one loop, with the pool's bookkeeping in registers.
    class editor {
    public:
        editor(cell_queues& queues, std::uint32_t most_pushes) : owner_(queues) {
            if (queues.spare_ < most_pushes) [[unlikely]]
                queues.grow(most_pushes);
            chains_ = queues.chains_.data();
            nodes_ = queues.nodes_.data();
            first_spare_ = queues.first_spare_;
            spare_ = queues.spare_;
        }
        editor(const editor&) = delete;
        editor& operator=(const editor&) = delete;
        ~editor() {
            owner_.first_spare_ = first_spare_;
            owner_.spare_ = spare_;
        }

        [[nodiscard]] std::uint32_t size(unsigned queue) const { return chains_[queue].size; }

        void prefetch(unsigned queue) const { __builtin_prefetch(chains_ + queue); }
        void prefetch_head(unsigned queue) const {
            __builtin_prefetch(nodes_ + chains_[queue].head);
        }

        void push(unsigned queue, cell added) {
            chain& into = chains_[queue];
            const std::uint32_t blank = first_spare_;
            first_spare_ = nodes_[blank].next;
            --spare_;
            ++into.size;
            nodes_[std::exchange(into.blank, blank)] = {added, blank};
        }

        /// The queue is not empty.
        cell pop(unsigned queue) {
            chain& from = chains_[queue];
            const std::uint32_t place = from.head;
            const cell popped = nodes_[place].held;
            from.head = nodes_[place].next;
            --from.size;
            nodes_[place].next = std::exchange(first_spare_, place);
            ++spare_;
            return popped;
        }

    private:
        cell_queues& owner_;
        chain* chains_;
        node* nodes_;
        std::uint32_t first_spare_;
        std::uint32_t spare_;
    };

private:
    void grow(std::uint32_t cells);

    std::vector<chain> chains_;
    std::vector<node> nodes_;
    std::uint32_t first_spare_ = 0;
    std::uint32_t spare_ = 0;
};

}  // namespace crosspoint::rtl
