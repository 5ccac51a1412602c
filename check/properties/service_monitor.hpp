#pragma once

#include "check/properties/handshake.hpp"
#include "check/properties/scorecard.hpp"
#include "check/properties/share_monitor.hpp"
#include "check/properties/wait_monitor.hpp"

namespace crosspoint::check {

/// Judges who is served: `priority-order` between the classes, and `starvation-free` and `fair`
/// within each, over the arbitrations that go to it. Without priorities there is one class.
class service_monitor {
public:
    service_monitor(const contract& terms, const handshake& step, scorecard& card);

    void clear();
    void observe(const step& stimulus);

    /// Remembers the present waits.
    void mark();
    /// Whether one of those goes on, and is not merely held up by a more urgent class.
    [[nodiscard]] bool marked_wait_goes_on() const;
    /// Since construction, unfinished waits included.
    [[nodiscard]] std::uint64_t longest_wait() const;
    /// Those of the class whose present rivals have had most grants.
    [[nodiscard]] const share_monitor& shares() const;

private:
    struct rank {
        requester_set members;
        wait_monitor waits;
        share_monitor shares;
        std::uint64_t marked_turn = 0;
        std::uint64_t passed_over = 0;  ///< Arbitrations since the last that went to it.
    };

    [[nodiscard]] bool promises_shares(const step& stimulus);
    void check_waits(rank& each, const requester_set& winners);
    void check_shares(rank& each, const requester_set& wanted, const requester_set& winners);
    void check_idling();
    void check_priorities();

    const contract& terms_;
    const handshake& step_;
    scorecard& card_;
    std::uint64_t wait_limit_, idle_limit_;
    std::vector<rank> ranks_;
    requester_set winners_, scratch_, arbitrated_;
    std::vector<std::uint64_t> varied_;

    requester_set ignored_;  ///< Those that have stood through all of `idle_steps_`.
    std::uint64_t idle_steps_ = 0;
    bool idling_is_marked_ = false;

    /// Those that have stood since the design could first have made its next choice.
    requester_set contenders_;
    requester_set lasting_grant_, last_served_;
};

}  // namespace crosspoint::check
