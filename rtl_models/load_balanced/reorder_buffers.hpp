#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cstdint>
#include <utility>

#include "rtl_models/load_balanced/node_pool.hpp"
#include "support/either.hpp"

namespace crosspoint::rtl {

/// Storage for any number of buffers that give up their oldest cell first. They are pairing heaps
/// in one pool, so memory follows the cells held, at 24 bytes each. A cell that is younger than all
/// others hangs below the youngest, so cells that come in order form a plain list.
class reorder_buffers {
public:
    /// Empty at first.
    struct buffer {
        std::uint32_t oldest = no_node;
        std::uint32_t youngest = no_node;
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
        pool_.prefetch(of.youngest);
    }
    void prefetch_heir(buffer of) const { pool_.prefetch(pool_[of.oldest].child); }

    /// Changes the buffers during one loop.
    class editor {
    public:
        editor(reorder_buffers& all, std::uint32_t most_pushes) : nodes_(all.pool_, most_pushes) {}

        [[nodiscard]] const node& oldest(buffer of) const { return nodes_[of.oldest]; }

        void push(buffer& into, cell header, cell previous) {
            using support::either;
            const std::uint32_t place = nodes_.take();
            const buffer before = into;
            const bool is_oldest = header.bits() < nodes_[before.oldest].header.bits();
            const bool is_youngest = header.bits() > nodes_[before.youngest].header.bits();
            // A new oldest cell has no parent, and takes the spare link of the empty buffer.
            const std::uint32_t parent = support::either(
                is_oldest, no_node, support::either(is_youngest, before.youngest, before.oldest));
            const std::uint32_t sibling = std::exchange(nodes_[parent].child, place);
            nodes_[place] = {header, previous, support::either(is_oldest, before.oldest, no_node),
                             support::either(is_oldest, no_node, sibling)};
            into = {
                support::either(is_oldest, place, before.oldest),
                support::either(is_youngest | (before.oldest == no_node), place, before.youngest)};
        }

        /// The buffer is not empty.
        void pop(buffer& from) {
            const std::uint32_t place = from.oldest;
            std::uint32_t heir = nodes_[place].child;
            if (nodes_[heir].next != no_node) heir = pair_up(nodes_.nodes(), heir);
            nodes_.give_back(place);
            from.oldest = heir;
        }

    private:
        node_pool<node>::editor nodes_;
    };

private:
    /// Makes one heap of `first` and its siblings.
    static std::uint32_t pair_up(node* nodes, std::uint32_t first);

    node_pool<node> pool_{{end_of_time, end_of_time}};
};

}  // namespace crosspoint::rtl
