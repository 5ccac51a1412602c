#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cstdint>
#include <utility>

#include "rtl_models/load_balanced/node_pool.hpp"
#include "support/either.hpp"

namespace crosspoint::rtl {

/// Storage for any number of buffers that give up their oldest cell first. They are pairing heaps
/// in one pool, so memory follows the cells held, at 24 bytes each. A cell goes in at its place if
/// that is a few steps from the oldest or from the latest, so most heaps are plain sorted lists.
class reorder_buffers {
public:
    /// Empty at first.
    struct buffer {
        std::uint32_t oldest = no_node;
        std::uint32_t hint = no_node;  ///< The parent of the latest cell to come, if it is there.
    };
    struct node {
        cell header;
        cell previous;
        std::uint32_t child = no_node;
        std::uint32_t next = no_node;  ///< Its sibling.
    };
    /// No cell is as young. It is the `header` and `previous` of what an empty buffer shows.
    static constexpr cell end_of_time{(std::uint64_t{1} << 40) - 1, traffic::max_ports, 0};

    [[nodiscard]] std::uint64_t held() const { return pool_.used(); }
    [[nodiscard]] const node& oldest(buffer of) const { return pool_[of.oldest]; }
    void prefetch(buffer of) const {
        pool_.prefetch(of.oldest);
        pool_.prefetch(of.hint);
    }

    /// Changes the buffers during one loop.
    class editor {
    public:
        editor(reorder_buffers& all, std::uint32_t most_pushes) : nodes_(all.pool_, most_pushes) {}

        [[nodiscard]] const node& oldest(buffer of) const { return nodes_[of.oldest]; }

        void push(buffer& into, cell header, cell previous) {
            using support::either;
            const auto is_after = [&](std::uint32_t other) {
                return nodes_[other].header.bits() < header.bits();
            };
            const std::uint32_t place = nodes_.take();
            node& added = nodes_[place];
            added.header = header;
            added.previous = previous;
            std::uint32_t parent = either(is_after(into.hint), into.hint, no_node);
            std::uint32_t* link = either(parent != no_node, &nodes_[parent].child, &into.oldest);
            for (unsigned steps = 0; is_after(*link) && steps < longest_search; ++steps) {
                parent = *link;
                link = &nodes_[parent].child;
            }
            into.hint = parent;
            const std::uint32_t displaced = std::exchange(*link, place);
            if (is_after(displaced)) [[unlikely]] {
                added.child = no_node;
                added.next = displaced;
            } else {
                added.child = displaced;
                added.next = std::exchange(nodes_[displaced].next, no_node);
            }
        }

        /// The buffer is not empty.
        void pop(buffer& from) {
            const std::uint32_t place = from.oldest;
            std::uint32_t heir = nodes_[place].child;
            if (nodes_[heir].next != no_node) [[unlikely]]
                heir = pair_up(nodes_.nodes(), heir);
            nodes_.give_back(place);
            from.oldest = heir;
            from.hint = support::either(from.hint == place, no_node, from.hint);
        }

    private:
        node_pool<node>::editor nodes_;
    };

private:
    static constexpr unsigned longest_search = 24;

    /// Makes one heap of `first` and its siblings.
    [[gnu::noinline]] static std::uint32_t pair_up(node* nodes, std::uint32_t first);

    node_pool<node> pool_{{end_of_time, end_of_time}};
};

}  // namespace crosspoint::rtl
