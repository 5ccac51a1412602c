#include "check/properties/wait_monitor.hpp"

#include <algorithm>

namespace crosspoint::check {

wait_monitor::wait_monitor(std::size_t requesters, std::uint64_t limit)
    : limit_(limit), waiting_(requesters), changed_(requesters), start_(requesters) {}

void wait_monitor::clear() {
    longest_ = longest();
    waiting_.reset();
    next_audit_ = 0;
}

std::optional<std::size_t> wait_monitor::observe(const requester_set& requested,
                                                 const requester_set& served, bool is_turn) {
    std::uint64_t oldest_ended = turn_;
    for_each_member((changed_ = waiting_) -= requested, [&](std::size_t ended) {
        oldest_ended = std::min(oldest_ended, start_[ended]);
    });
    longest_ = std::max(longest_, turn_ - oldest_ended);
    for_each_member((changed_ = requested) -= waiting_,
                    [&, now = turn_](std::size_t begun) { start_[begun] = now; });
    waiting_ = requested;
    if (!is_turn) return std::nullopt;
    for_each_member(served, [&](std::size_t requester) {
        if (waiting_[requester]) longest_ = std::max(longest_, turn_ - start_[requester]);
        start_[requester] = turn_ + 1;
    });
    if (++turn_ < next_audit_) return std::nullopt;

    // Nobody can pass the limit before the oldest does, so audits are rare.
    const std::uint64_t oldest = oldest_start();
    next_audit_ = oldest + limit_ + 1;
    if (turn_ < next_audit_) return std::nullopt;
    next_audit_ = turn_ + limit_;
    std::size_t starved = waiting_.find_first();
    while (start_[starved] != oldest) starved = waiting_.find_next(starved);
    return starved;
}

std::uint64_t wait_monitor::oldest_start() const {
    std::uint64_t oldest = turn_;
    for_each_member(waiting_, [&](std::size_t each) { oldest = std::min(oldest, start_[each]); });
    return oldest;
}

std::uint64_t wait_monitor::longest() const {
    return std::max(longest_, turn_ - oldest_start());
}

}  // namespace crosspoint::check
