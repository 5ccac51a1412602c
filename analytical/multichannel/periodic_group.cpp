// Lin and Silvester's recursion (15)–(26), run forwards in time over (cells so far, queue length).
//
// N sources cannot keep c channels behind for N / c slots, so with N ≤ cF the queue has been empty
// within the last ⌈N / c⌉ slots, and a copy started empty that long ago has joined it. With N > cF
// it has been full within the last frame, and a copy started full does the same.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>

#include "analytical/arguments.hpp"
#include "analytical/multichannel/places.hpp"

namespace crosspoint::analytical {
namespace {

constexpr int max_sources = 2048;
constexpr double max_full_buffer = 1e7;

/// The slots for which one cell from each source would keep every channel busy.
std::int64_t slots_of_work(const channel_group& group, const periodic_sources& traffic) {
    return (traffic.sources - 1) / group.channels + 1;
}

class frame_recursion {
public:
    /// Probabilities of at most `negligible` are dropped.
    frame_recursion(const channel_group& group, const periodic_sources& traffic, double negligible)
        : group_(group), traffic_(traffic), negligible_(negligible), queues_(traffic.sources + 1) {}

    channel_group_result solve() {
        const std::int64_t work = slots_of_work(group_, traffic_);
        queues_[0] = {work > traffic_.frame ? static_cast<std::size_t>(*group_.buffer) : 0, {1.0}};
        while (slot_ + 1 < std::min(work, traffic_.frame)) advance();

        count_window queue;
        count_window places;
        for (std::size_t arrived = 0; arrived < queues_.size(); ++arrived) {
            if (queues_[arrived].mass.empty()) continue;
            queue.add(queues_[arrived], 0, 1);
            add_places(places, queues_[arrived], next_batch(arrived));
        }
        channel_group_result result = summarise_group(group_, queue, places);
        result.residual = std::abs(queue.total() - 1);
        return result;
    }

private:
    /// Each source yet to be heard from sends now, later in the frame, or to another group.
    [[nodiscard]] count_window next_batch(std::size_t arrived) const {
        const double open =
            static_cast<double>(traffic_.frame) - static_cast<double>(slot_) * traffic_.share;
        return binomial_window(traffic_.sources - arrived, traffic_.share / open, negligible_);
    }

    void advance() {
        std::vector<count_window> next(queues_.size());
        for (std::size_t arrived = 0; arrived < queues_.size(); ++arrived) {
            const double reached = queues_[arrived].total();
            if (reached == 0) continue;
            const count_window batch = next_batch(arrived);
            for (std::size_t size = batch.first; size < batch.end(); ++size) {
                const double weight = batch.mass[size - batch.first];
                if (reached * weight <= negligible_) continue;
                next[arrived + size].add(queues_[arrived], size, weight);
            }
        }
        std::transform(next.begin(), next.end(), queues_.begin(),
                       [this](const count_window& cells) { return after_service(cells); });
        ++slot_;
    }

    [[nodiscard]] count_window after_service(const count_window& cells) const {
        if (cells.mass.empty()) return {};
        const std::size_t channels = group_.channels;
        const std::size_t room = group_.buffer.value_or(traffic_.sources);
        const auto left = [=](std::size_t count) {
            return std::min(std::max(count, channels) - channels, room);
        };
        count_window queue{left(cells.first), {}};
        queue.mass.resize(left(cells.end() - 1) + 1 - queue.first, 0.0);
        for (std::size_t count = cells.first; count < cells.end(); ++count) {
            queue.mass[left(count) - queue.first] += cells.mass[count - cells.first];
        }
        queue.trim(negligible_);
        return queue;
    }

    channel_group group_;
    periodic_sources traffic_;
    double negligible_;
    std::int64_t slot_ = 0;
    std::vector<count_window> queues_;  ///< P(Q = k and m cells so far), by m.
};

void require_steady_state(const channel_group& group, const periodic_sources& traffic) {
    if (slots_of_work(group, traffic) <= traffic.frame) return;
    const std::string overload = fmt::format("{} periodic sources exceed channels × frame = {}",
                                             traffic.sources, group.channels * traffic.frame);
    if (traffic.share < 1) {
        throw solver_error(overload + ", which is solved only when all of them feed one group");
    }
    if (!group.buffer) throw unstable(overload + ", so an unlimited buffer has no steady state");
    require_within_limit("an overloaded periodic group", static_cast<double>(*group.buffer),
                         "cells of buffer", max_full_buffer);
}

}  // namespace

channel_group_result solve_periodic_group(const channel_group& group,
                                          const periodic_sources& traffic) {
    require_group(group);
    require_at_least("sources", traffic.sources, 1);
    require_at_least("frame", traffic.frame, 1);
    require_probability("share", traffic.share);
    require_within_limit("a periodic group", traffic.sources, "sources", max_sources);
    require_steady_state(group, traffic);

    const std::int64_t longest = traffic.sources - group.channels;
    const bool can_lose = group.buffer && *group.buffer < longest;
    // Dropping more is much quicker, and holds while the smallest result is far above all of it.
    for (const double negligible : {1e-32, 1e-64}) {
        channel_group_result result = frame_recursion(group, traffic, negligible).solve();
        if ((can_lose ? result.loss : result.queue_mean) > 1e16 * negligible) return result;
    }
    return frame_recursion(group, traffic, 1e-116).solve();
}

}  // namespace crosspoint::analytical
