#pragma once

#include <vector>

#include "check/properties/beats.hpp"

namespace crosspoint::check {

/// The requesters' side of the contract, and what it lets each answer mean.
///
/// A grant *serves* in a step without a stall, or in any step if a buffer follows it. For a design
/// that parks, buffers or has packets, the request must also be up in that very step.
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

    [[nodiscard]] const beats& carried() const { return beats_; }
    /// The request of this step, and the one that the grant answers.
    [[nodiscard]] const requester_set& present() const { return history_[newest_]; }
    [[nodiscard]] const requester_set& answered() const { return history_[oldest_]; }
    /// Those of `answered` that can be served: within a packet, only its owner.
    [[nodiscard]] const requester_set& eligible() const {
        return terms_.has_last ? eligible_ : answered();
    }
    /// The grant, without the bits that are only parked.
    [[nodiscard]] const requester_set& granted() const { return granted_; }
    /// Those that the design may grant, and those that it must.
    [[nodiscard]] const requester_set& allowed() const { return allowed_; }
    [[nodiscard]] const requester_set& held() const { return held_; }
    /// The grants that were taken in this step, for the first time.
    [[nodiscard]] const requester_set& served() const { return served_; }
    /// Those of `served` that won an arbitration: all but the later beats of a packet.
    [[nodiscard]] const requester_set& winners() const {
        return terms_.has_last ? winners_ : served_;
    }
    /// The ports that were inside a packet when the step began.
    [[nodiscard]] const requester_set& owners() const { return owners_; }

    [[nodiscard]] bool stalled() const { return steps_since_stall_ == 0; }
    /// Whether a waiting requester could have been served.
    [[nodiscard]] bool is_free() const { return is_free_; }
    /// Whether nothing stalled between the request and its answer, and any buffer has had time to
    /// empty.
    [[nodiscard]] bool unhindered() const {
        return steps_since_stall_ > terms_.latency_steps + terms_.buffer_words;
    }

private:
    void apply_hold_rule();

    const contract& terms_;
    beats beats_;
    std::vector<requester_set> history_;  ///< A ring of the last latency + 1 requests.
    std::size_t oldest_ = 0, newest_ = 0;
    requester_set unserved_, releasing_, last_grant_, granted_, allowed_, held_, served_;
    requester_set owners_, eligible_, winners_;
    std::uint64_t steps_since_stall_ = 0;
    bool after_stall_ = false;
    bool is_free_ = false;
};

}  // namespace crosspoint::check
