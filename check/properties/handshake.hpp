#pragma once

#include <vector>

#include "check/sequence.hpp"
#include "check/vocabulary.hpp"

namespace crosspoint::check {

/// The requesters' side of the contract, and what it lets each answer mean.
///
/// A request that may not drop stays until it is served. The holder of a grant that is held while
/// requested lets go in the first step without a stall, and asks again once the grant is gone.
class handshake {
public:
    explicit handshake(const contract& terms);

    void clear();
    /// What goes on the pins in this step.
    const requester_set& request(const step& stimulus);
    /// Completes the step.
    void receive(const requester_set& grant);

    /// The request that the grant answers.
    [[nodiscard]] const requester_set& answered() const { return history_[oldest_]; }
    /// Those that the design may grant, and those that it must.
    [[nodiscard]] const requester_set& allowed() const { return allowed_; }
    [[nodiscard]] const requester_set& held() const { return held_; }
    /// The grants that were taken in this step, for the first time.
    [[nodiscard]] const requester_set& served() const { return served_; }
    /// Whether a waiting requester could have been served.
    [[nodiscard]] bool is_turn() const { return is_turn_; }
    /// Whether nothing stalled between the request and its answer.
    [[nodiscard]] bool unhindered() const { return steps_since_stall_ > terms_.latency_steps; }

private:
    const contract& terms_;
    std::vector<requester_set> history_;  ///< A ring of the last latency + 1 requests.
    std::size_t oldest_ = 0;
    requester_set unserved_, releasing_, last_grant_, allowed_, held_, served_;
    std::uint64_t steps_since_stall_ = 0;
    bool after_stall_ = false;
    bool is_turn_ = false;
};

}  // namespace crosspoint::check
