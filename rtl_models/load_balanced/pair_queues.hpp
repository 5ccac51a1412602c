#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/load_balanced/node_pool.hpp"
#include "support/either.hpp"

namespace crosspoint::rtl {

/// FIFO queues whose items are two cells, at 20 bytes an item and 8 a queue.
class pair_queues {
#pragma pack(push, 4)
    struct node {
        cell first;
        cell second;
        std::uint32_t next = no_node;
    };
#pragma pack(pop)
    struct chain {
        std::uint32_t head = no_node;
        std::uint32_t tail = no_node;
    };

public:
    struct item {
        cell first;
        cell second;
    };

    explicit pair_queues(std::size_t queues) : chains_(queues) {}

    [[nodiscard]] bool empty(std::size_t queue) const {
        return chains_[queue].head == no_node;
    }
    [[nodiscard]] item front(std::size_t queue) const {
        const node& head = pool_[chains_[queue].head];
        return {head.first, head.second};
    }

    template <class Visit>
    void for_each(Visit visit) const {
        for (const chain& queue : chains_) {
            for (std::uint32_t place = queue.head; place != no_node; place = pool_[place].next)
                visit(item{pool_[place].first, pool_[place].second});
        }
    }

    /// Asks the cache for what a `pop` or a `push` will need, for each of `things`.
    template <class Things, class QueueOf>
    void prefetch_heads(const Things& things, QueueOf queue_of) const {
        prefetch(things, queue_of, &chain::head);
    }
    template <class Things, class QueueOf>
    void prefetch_tails(const Things& things, QueueOf queue_of) const {
        prefetch(things, queue_of, &chain::tail);
    }

    /// Changes the queues during one loop.
    class editor {
    public:
        editor(pair_queues& queues, std::uint32_t most_pushes)
            : chains_(queues.chains_.data()), pool_(queues.pool_, most_pushes) {}

        void push(std::size_t queue, cell first, cell second) {
            chain& into = chains_[queue];
            const std::uint32_t place = pool_.take();
            pool_[place].first = first;
            pool_[place].second = second;
            pool_[place].next = no_node;
            *support::either(into.head == no_node, &into.head, &pool_[into.tail].next) = place;
            into.tail = place;
        }

        /// The queue is not empty.
        item pop(std::size_t queue) {
            const std::uint32_t place = chains_[queue].head;
            chains_[queue].head = pool_[place].next;
            pool_.give_back(place);
            return {pool_[place].first, pool_[place].second};
        }

    private:
        chain* chains_;
        node_pool<node>::editor pool_;
    };

private:
    template <class Things, class QueueOf>
    void prefetch(const Things& things, QueueOf queue_of, std::uint32_t chain::*end) const {
        constexpr std::size_t most_cached_queues = 32 * 32;
        if (chains_.size() <= most_cached_queues) return;
        for (const auto& thing : things) pool_.prefetch(chains_[queue_of(thing)].*end);
    }

    large_table<chain> chains_;
    node_pool<node> pool_;
};

}  // namespace crosspoint::rtl
