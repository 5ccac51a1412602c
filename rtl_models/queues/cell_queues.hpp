#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <vector>

namespace crosspoint::rtl {

/// FIFO queues that share one pool of linked cells, so that memory follows the cells queued: 12
/// bytes each, and 8 for a queue. Each queue is a ring known by its tail, which lets a push and a
/// pop work without a branch on whether it is empty.
class cell_queues {
public:
    explicit cell_queues(std::size_t queues) : rings_(queues) {}

    [[nodiscard]] std::size_t count() const { return rings_.size(); }
    /// The reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& size(unsigned queue) const { return rings_[queue].size; }

    /// Makes room for `cells` pushes.
    void reserve(std::uint32_t cells) {
        if (spare_ < cells) [[unlikely]]
            grow(cells);
    }

    void push(unsigned queue, cell added) {
        ring& into = rings_[queue];
        const std::uint32_t place = first_spare_;
        node& fresh = nodes_[place];
        first_spare_ = fresh.next;
        --spare_;
        const std::uint32_t joined = 0U - (into.size != 0 ? 1U : 0U);
        node& tail = nodes_[(into.tail & joined) | (place & ~joined)];
        fresh = {added, place};
        fresh.next = tail.next;
        tail.next = place;
        into = {place, into.size + 1};
    }

    /// The queue is not empty.
    [[nodiscard]] cell front(unsigned queue) const {
        return nodes_[nodes_[rings_[queue].tail].next].held;
    }

    /// The queue is not empty.
    cell pop(unsigned queue) {
        ring& from = rings_[queue];
        node& tail = nodes_[from.tail];
        const std::uint32_t place = tail.next;
        node& head = nodes_[place];
        tail.next = head.next;
        head.next = first_spare_;
        first_spare_ = place;
        ++spare_;
        --from.size;
        return head.held;
    }

    /// Calls `visit` with the first `count` cells of a queue that has as many.
    template <class Visit>
    void for_first(unsigned queue, std::uint32_t count, Visit visit) const {
        for (std::uint32_t place = rings_[queue].tail; count > 0; --count) {
            place = nodes_[place].next;
            visit(cell{nodes_[place].held});
        }
    }

    [[nodiscard]] inventory held() const;

private:
#pragma pack(push, 4)
    struct node {
        cell held;
        std::uint32_t next = 0;
    };
#pragma pack(pop)
    struct ring {
        std::uint32_t tail = 0;
        std::uint32_t size = 0;
    };

    void grow(std::uint32_t cells);

    std::vector<ring> rings_;
    std::vector<node> nodes_;
    std::uint32_t first_spare_ = 0;
    std::uint32_t spare_ = 0;
};

}  // namespace crosspoint::rtl
