#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <span>
#include <vector>

namespace crosspoint::rtl {

/// Queues that can also lose their newest cell. Memory follows the cells queued, at 16 bytes each.
/// An entry keeps its number while it is queued, so that a user can note more about it.
class pool_store {
public:
    explicit pool_store(std::size_t queues) : sizes_(queues), entries_(queues) {
        for (std::uint32_t queue = 0; queue < queues; ++queue) entries_[queue] = {{}, queue, queue};
    }

    [[nodiscard]] std::span<const std::uint32_t> sizes() const { return sizes_; }
    [[nodiscard]] const std::uint32_t& size(std::size_t queue) const { return sizes_[queue]; }
    [[nodiscard]] std::size_t entries() const { return entries_.size(); }
    /// These two need a queue that is not empty.
    [[nodiscard]] std::uint32_t oldest(std::size_t queue) const { return entries_[queue].next; }
    [[nodiscard]] std::uint32_t newest(std::size_t queue) const { return entries_[queue].previous; }
    [[nodiscard]] cell at(std::uint32_t entry) const { return entries_[entry].held; }

    /// Makes room for that many calls of `push`.
    void reserve(std::size_t pushes) {
        for (; spare_count_ < pushes; ++spare_count_) {
            entries_.push_back({{}, spare_, 0});
            spare_ = static_cast<std::uint32_t>(entries_.size() - 1);
        }
    }

    std::uint32_t push(std::uint32_t queue, cell added) {
        const std::uint32_t entry = spare_;
        const std::uint32_t last = entries_[queue].previous;
        spare_ = entries_[entry].next;
        --spare_count_;
        entries_[entry] = {added, queue, last};
        entries_[last].next = entry;
        entries_[queue].previous = entry;
        ++sizes_[queue];
        return entry;
    }

    cell remove(std::uint32_t queue, std::uint32_t entry) {
        const linked gone = entries_[entry];
        entries_[gone.previous].next = gone.next;
        entries_[gone.next].previous = gone.previous;
        entries_[entry].next = spare_;
        spare_ = entry;
        ++spare_count_;
        --sizes_[queue];
        return gone.held;
    }

    [[nodiscard]] inventory held() const {
        inventory total;
        for (std::uint32_t queue = 0; queue < sizes_.size(); ++queue) {
            for (std::uint32_t entry = oldest(queue); entry != queue; entry = entries_[entry].next)
                total = total + inventory{1, at(entry).arrival_slot()};
        }
        return total;
    }

private:
    struct linked {
        cell held;
        std::uint32_t next = 0;
        std::uint32_t previous = 0;
    };

    std::vector<std::uint32_t> sizes_;
    std::vector<linked> entries_;  // Each queue is a ring through the entry of its own number.
    std::uint32_t spare_ = 0;
    std::size_t spare_count_ = 0;
};

}  // namespace crosspoint::rtl
