#include "check/properties/service_monitor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace crosspoint::check {

service_monitor::service_monitor(const contract& terms, const handshake& step, scorecard& card)
    : terms_(terms),
      step_(step),
      card_(card),
      wait_limit_(terms.max_wait()),
      idle_limit_(terms.idle_limit()) {
    std::map<unsigned, requester_set> classes;
    for (std::size_t port = 0; port < terms.priorities.size(); ++port) {
        classes.try_emplace(terms.priorities[port], terms.inputs).first->second.set(port);
    }
    // A port that is alone in its class has no rival.
    std::erase_if(classes, [](const auto& each) { return each.second.count() < 2; });
    if (classes.empty()) {
        classes[0].resize(terms.requesters(), terms.priorities.empty());
    }
    for (const auto& [urgency, members] : classes) {
        ranks_.push_back({members, {terms.requesters(), wait_limit_}, share_monitor{terms}});
    }
    clear();
}

void service_monitor::clear() {
    for (rank& each : ranks_) {
        each.waits.clear();
        each.shares.clear();
        each.passed_over = 0;
    }
    contenders_ = lasting_grant_ = last_served_ = requester_set(terms_.requesters());
    idle_steps_ = 0;
    idling_is_marked_ = false;
}

void service_monitor::observe(const step& stimulus) {
    const bool has_classes = !terms_.priorities.empty();
    const bool judges_shares = card_.watches(property::fair) && promises_shares(stimulus);
    for (rank& each : ranks_) {
        const requester_set& winners =
            has_classes ? (winners_ = step_.winners()) &= each.members : step_.winners();
        check_waits(each, winners);
        if (!judges_shares) {
            each.shares.clear();
        } else {
            check_shares(
                each, has_classes ? (scratch_ = stimulus.wanted) &= each.members : stimulus.wanted,
                winners);
        }
    }
    if (card_.watches(property::starvation_free)) check_idling();
    if (card_.watches(property::priority_order) && terms_.buffer != buffering::at_inputs) {
        check_priorities();
    }
}

bool service_monitor::promises_shares(const step& stimulus) {
    if (stimulus.more.any()) return false;
    if (stimulus.varied != varied_) {
        varied_ = stimulus.varied;
        return false;
    }
    for (std::size_t i = 0; i < varied_.size(); ++i) {
        const designs::varied_number& number = terms_.varied[i];
        const bool follows_another = i > 0 && terms_.varied[i - 1].input == number.input;
        if (number.is_pinned ? varied_[i] != number.rest
                             : follows_another && varied_[i] != varied_[i - 1]) {
            return false;
        }
    }
    return true;
}

void service_monitor::check_waits(rank& each, const requester_set& winners) {
    const bool is_plain = terms_.priorities.empty() && !terms_.has_last;
    const requester_set& waiting = is_plain ? step_.answered()
                                            : ((scratch_ = step_.answered()) &= each.members) -=
                                              step_.owners();
    const bool is_turn = winners.any();
    card_.tests(property::starvation_free, is_turn);
    if (!terms_.priorities.empty() && step_.winners().any()) {
        each.passed_over = is_turn ? 0 : each.passed_over + 1;
    }
    const auto starved = each.waits.observe(waiting, winners, is_turn);
    if (!starved || !card_.watches(property::starvation_free)) return;
    card_.fail(property::starvation_free, {*starved},
               fmt::format("{} keeps requesting, and loses more than {} arbitrations in a row{}",
                           terms_.describe(*starved), wait_limit_,
                           terms_.priorities.empty() ? "" : " to its own class"));
}

void service_monitor::check_shares(rank& each, const requester_set& wanted,
                                   const requester_set& winners) {
    // A port that finds the grant parked on it has won nothing.
    const bool may_be_parked = terms_.parks && terms_.latency_steps > 0;
    const unsigned tests = each.shares.tests();
    const auto unfair = each.shares.observe(
        wanted, may_be_parked ? (arbitrated_ = winners) &= step_.answered() : winners);
    if (!card_.tests(property::fair, each.shares.tests() > tests) || !unfair) return;
    const auto total = static_cast<double>(unfair->total);
    card_.fail(
        property::fair, {unfair->requester},
        fmt::format(
            "among {} {}, {} gets {} of {} grants: {:.1f}%, where {:.1f}% is due", unfair->rivals,
            unfair->had_gaps ? "requesters that ask together after idle gaps" : "steady requesters",
            terms_.describe(unfair->requester), unfair->grants, unfair->total,
            100 * static_cast<double>(unfair->grants) / total, 100 * unfair->due));
}

void service_monitor::check_idling() {
    if (step_.served().any() || (idle_steps_ > 0 && (ignored_ &= step_.eligible()).none())) {
        idle_steps_ = 0;
        idling_is_marked_ = false;
    }
    if (!step_.is_free() || step_.served().any()) return;
    if (idle_steps_ == 0 && (ignored_ = step_.eligible()).none()) return;
    if (++idle_steps_ <= idle_limit_) return;
    card_.fail(property::starvation_free, {ignored_.find_first()},
               fmt::format("{} keeps requesting, and nobody is served in more than {} steps",
                           terms_.describe(ignored_.find_first()), idle_limit_));
}

// A choice may be made, unseen, in a stall or in a step without a grant. It is held only to the
// requests that stood all that time.
void service_monitor::check_priorities() {
    const requester_set& granted = step_.granted();
    if (contenders_.none()) contenders_ = step_.eligible();
    contenders_ &= step_.eligible();
    const requester_set fresh = granted - lasting_grant_ - step_.owners();
    requester_set losers = contenders_ - granted;
    // A registered arbiter may mask the request that it has just served.
    if (terms_.latency_steps > 0) losers -= last_served_;
    if (terms_.latency_steps > 1 && !step_.unhindered()) losers.reset();

    bool classes_meet = false;
    for_each_member(fresh, [&](std::size_t winner) {
        for_each_member(losers, [&](std::size_t loser) {
            const unsigned own = terms_.priorities[loser];
            classes_meet = classes_meet || own != terms_.priorities[winner];
            if (own >= terms_.priorities[winner] || !card_.watches(property::priority_order))
                return;
            card_.tests(property::priority_order, true);
            card_.fail(property::priority_order, {loser, winner},
                       fmt::format("{}, of class {}, is granted while {}, of class {}, requests",
                                   terms_.describe(winner), terms_.priorities[winner],
                                   terms_.describe(loser), own));
        });
    });
    card_.tests(property::priority_order, classes_meet);

    if (granted.any()) contenders_.reset();
    last_served_ = step_.served();
    lasting_grant_ = terms_.hold == hold_rule::while_requested ? granted : granted - step_.served();
}

void service_monitor::mark() {
    for (rank& each : ranks_) each.marked_turn = each.waits.turn();
    idling_is_marked_ = idle_steps_ > 0;
}

bool service_monitor::marked_wait_goes_on() const {
    constexpr std::uint64_t held_up_after = 32;
    return idling_is_marked_ || std::any_of(ranks_.begin(), ranks_.end(), [](const rank& each) {
               return each.passed_over < held_up_after &&
                      each.waits.oldest_start() < each.marked_turn;
           });
}

std::uint64_t service_monitor::longest_wait() const {
    std::uint64_t longest = 0;
    for (const rank& each : ranks_) longest = std::max(longest, each.waits.longest());
    return longest;
}

const share_monitor& service_monitor::shares() const {
    return std::max_element(
               ranks_.begin(), ranks_.end(),
               [](const rank& a, const rank& b) { return a.shares.grants() < b.shares.grants(); })
        ->shares;
}

}  // namespace crosspoint::check
