#include "check/properties/handshake.hpp"

namespace crosspoint::check {

handshake::handshake(const contract& terms) : terms_(terms), history_(terms.latency_steps + 1) {
    clear();
}

void handshake::clear() {
    const requester_set nobody(terms_.requesters());
    for (requester_set& request : history_) request = nobody;
    unserved_ = releasing_ = last_grant_ = held_ = served_ = nobody;
    steps_since_stall_ = history_.size();
}

const requester_set& handshake::request(const step& stimulus) {
    after_stall_ = steps_since_stall_ == 0;
    steps_since_stall_ = stimulus.stall ? 0 : steps_since_stall_ + 1;

    requester_set& request = history_[oldest_];
    if (++oldest_ == history_.size()) oldest_ = 0;
    request = stimulus.wanted;
    if (terms_.hold == hold_rule::while_requested) request -= releasing_;
    if (!terms_.requests_may_drop) unserved_ = (request |= unserved_);
    return request;
}

void handshake::receive(const requester_set& grant) {
    const bool stalled = steps_since_stall_ == 0;
    served_ = grant;
    if (stalled) served_.reset();
    is_turn_ = !stalled;
    allowed_ = answered();
    held_.reset();

    if (terms_.hold == hold_rule::while_requested) {
        (held_ = last_grant_) &= answered();
        served_ -= releasing_;
        (releasing_ |= served_) &= grant;
        // The last steps of a tenure are nobody's turn.
        if (served_.none() && grant.any() && grant.is_subset_of(allowed_)) is_turn_ = false;
    } else if (after_stall_) {
        // A grant that was not taken may wait in its register, even for a request that has gone.
        if (terms_.hold == hold_rule::until_acknowledged) (held_ = last_grant_) &= answered();
        if (terms_.hold == hold_rule::until_acknowledged || terms_.latency_steps > 0) {
            allowed_ |= last_grant_;
        }
    }
    if (!terms_.requests_may_drop) unserved_ -= served_;
    if (terms_.can_stall) last_grant_ = grant;
}

}  // namespace crosspoint::check
