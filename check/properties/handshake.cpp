#include "check/properties/handshake.hpp"

namespace crosspoint::check {

handshake::handshake(const contract& terms)
    : terms_(terms), beats_(terms), history_(terms.latency_steps + 1) {
    clear();
}

void handshake::clear() {
    const requester_set nobody(terms_.requesters());
    for (requester_set& request : history_) request = nobody;
    unserved_ = releasing_ = last_grant_ = granted_ = held_ = served_ = owners_ = nobody;
    steps_since_stall_ = history_.size() + terms_.buffer_words;
    beats_.clear();
}

const requester_set& handshake::request(const step& stimulus) {
    after_stall_ = stalled();
    steps_since_stall_ = stimulus.stall ? 0 : steps_since_stall_ + 1;

    newest_ = oldest_;
    if (++oldest_ == history_.size()) oldest_ = 0;
    requester_set& request = history_[newest_];
    request = stimulus.wanted;
    if (terms_.has_last) owners_ = beats_.inside_packets();
    if (terms_.has_last && !stimulus.gap) request |= owners_;
    if (terms_.hold == hold_rule::while_requested) request -= releasing_;
    if (!terms_.requests_may_drop) unserved_ = (request |= unserved_);
    if (beats_.exist()) beats_.show(stimulus, request);
    return request;
}

void handshake::receive(const requester_set& grant) {
    const bool is_buffered = terms_.buffer != buffering::none;
    granted_ = grant;
    allowed_ = answered();
    if (terms_.parks || is_buffered) granted_ &= (allowed_ |= present());
    served_ = granted_;
    if (stalled() && !is_buffered) served_.reset();
    if (terms_.parks || terms_.has_last) served_ &= present();
    is_free_ = !stalled();
    held_.reset();
    if (!is_buffered) apply_hold_rule();

    if (terms_.has_last) {
        allowed_ |= owners_;
        (winners_ = served_) -= owners_;
        eligible_ = answered();
        if (owners_.any() && terms_.buffer != buffering::at_inputs) eligible_ &= owners_;
    }
    if (beats_.exist()) beats_.take(served_);
    if (!terms_.requests_may_drop) unserved_ -= served_;
    if (terms_.can_stall) last_grant_ = granted_;
}

void handshake::apply_hold_rule() {
    if (terms_.hold == hold_rule::while_requested) {
        (held_ = last_grant_) &= answered();
        served_ -= releasing_;
        (releasing_ |= served_) &= granted_;
        // The last steps of a tenure are nobody's turn.
        if (served_.none() && granted_.any() && granted_.is_subset_of(allowed_)) is_free_ = false;
    } else if (after_stall_) {
        // A grant that was not taken may wait in its register, even for a request that has gone.
        if (terms_.hold == hold_rule::until_acknowledged) (held_ = last_grant_) &= answered();
        if (terms_.hold == hold_rule::until_acknowledged || terms_.latency_steps > 0) {
            allowed_ |= last_grant_;
        }
    }
}

}  // namespace crosspoint::check
