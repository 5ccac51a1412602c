#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "rtl_models/load_balanced/growing_block.hpp"

namespace crosspoint::rtl {

/// The number of no node. The pool keeps one there all the same, for code without branches.
inline constexpr std::uint32_t no_node = 0;

/// Numbered nodes of plain data with a member `next`, for linked structures whose memory follows
/// what they hold. The node freed last is used first, while it is still cached.
template <class Node>
class node_pool {
public:
    explicit node_pool(Node nothing = {}) {
        block_.reserve(sizeof(Node));
        nodes()[no_node] = nothing;
    }

    const Node& operator[](std::uint32_t place) const { return nodes()[place]; }
    void prefetch(std::uint32_t place) const {
        // A node may lie across two cache lines.
        __builtin_prefetch(nodes() + place);
        __builtin_prefetch(&nodes()[place].next);
        asm volatile("");  // Or the compiler finds that the caller does nothing, and deletes it.
    }
    [[nodiscard]] std::uint32_t used() const { return size_ - 1 - spare_; }

    /// Changes the pool during one loop, with its bookkeeping in registers.
    class editor {
    public:
        editor(node_pool& pool, std::uint32_t most_taken) : owner_(pool) {
            if (pool.spare_ < most_taken) [[unlikely]]
                pool.grow(most_taken);
            nodes_ = pool.nodes();
            first_spare_ = pool.first_spare_;
            spare_ = pool.spare_;
        }
        editor(const editor&) = delete;
        editor& operator=(const editor&) = delete;
        ~editor() {
            owner_.first_spare_ = first_spare_;
            owner_.spare_ = spare_;
        }

        [[nodiscard]] Node* nodes() const { return nodes_; }
        Node& operator[](std::uint32_t place) const { return nodes_[place]; }
        std::uint32_t take() {
            --spare_;
            return std::exchange(first_spare_, std::uint32_t{nodes_[first_spare_].next});
        }
        void give_back(std::uint32_t place) {
            ++spare_;
            nodes_[place].next = std::exchange(first_spare_, place);
        }

    private:
        node_pool& owner_;
        Node* nodes_;
        std::uint32_t first_spare_;
        std::uint32_t spare_;
    };

private:
    [[nodiscard]] Node* nodes() const { return static_cast<Node*>(block_.data()); }

    [[gnu::noinline]] void grow(std::uint32_t least) {
        const std::uint32_t old_size = size_;
        const std::uint32_t added = std::max(least, old_size / 64);
        block_.reserve((old_size + added) * sizeof(Node));
        size_ += added;
        for (std::uint32_t place = size_; place-- > old_size; ++spare_) {
            nodes()[place] = {};
            nodes()[place].next = std::exchange(first_spare_, place);
        }
    }

    growing_block block_;
    std::uint32_t size_ = 1;
    std::uint32_t first_spare_ = no_node;
    std::uint32_t spare_ = 0;
};

}  // namespace crosspoint::rtl
