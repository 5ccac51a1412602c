#include "check/properties/bench.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace crosspoint::check {
namespace {

constexpr std::size_t nobody = requester_set::npos;

}  // namespace

bench::bench(const contract& terms, device& design, property_set watched)
    : terms_(terms),
      design_(design),
      card_{watched},
      handshake_(terms),
      service_(terms, handshake_, card_),
      stream_(terms, handshake_, card_),
      input_owner_(terms.inputs),
      output_owner_(terms.outputs) {}

void bench::power_up() {
    card_.steps = 0;
    design_.power_up();
    forget_requests();
}

void bench::forget_requests() {
    handshake_.clear();
    service_.clear();
    stream_.clear();
}

void bench::apply(const step& stimulus) {
    ++card_.steps;
    if (stimulus.reset) {
        design_.reset();
        return forget_requests();
    }
    const requester_set& request = handshake_.request(stimulus);
    if (handshake_.carried().exist()) design_.set_side(handshake_.carried().pins());
    shown_ = &design_.step(request, stimulus.stall, stimulus.pause);
    card_.cycle = shown_->cycle;
    handshake_.receive(shown_->grant);
    // Behind buffers at the inputs, the grants say nothing of the choice.
    const bool shows_choice = terms_.buffer != buffering::at_inputs;
    if (shows_choice) check_conflicts(*shown_);
    check_grantees(*shown_);
    if (shows_choice && handshake_.unhindered() && handshake_.eligible().any())
        check_conservation();
    service_.observe(stimulus);
    if (!terms_.is_scheduler) stream_.observe(*shown_);
}

void bench::play(const sequence& stimulus, time_limit* limit) {
    power_up();
    for (const stretch& each : stimulus) {
        for (std::uint64_t i = 0; i < each.steps; ++i) {
            if (card_.watched.none() || (limit != nullptr && limit->step())) return;
            apply(each.what);
        }
    }
}

void bench::check_conflicts(const answer& shown) {
    const requester_set& granted = handshake_.granted();
    const bool is_judged = card_.tests(property::single_grant, granted.any());
    if (shown.repeated && is_judged) {
        card_.fail(property::single_grant, {*shown.repeated},
                   fmt::format("{} is granted twice", terms_.describe(*shown.repeated)));
    }
    if (terms_.grants > 1) {
        if (!is_judged || granted.count() <= terms_.grants) return;
        return card_.fail(property::single_grant, members_of(granted),
                          fmt::format("{} ports are granted, and at most {} may be",
                                      granted.count(), terms_.grants));
    }
    std::fill(input_owner_.begin(), input_owner_.end(), nobody);
    std::fill(output_owner_.begin(), output_owner_.end(), nobody);
    for_each_member(granted, [&](std::size_t requester) {
        for (std::size_t* owner : {&input_owner_[requester / terms_.outputs],
                                   &output_owner_[requester % terms_.outputs]}) {
            if (*owner != nobody && card_.watches(property::single_grant)) {
                card_.fail(property::single_grant, {*owner, requester},
                           fmt::format("{} and {} are both granted", terms_.describe(*owner),
                                       terms_.describe(requester)));
            }
            *owner = requester;
        }
    });
}

void bench::check_grantees(const answer& shown) {
    const requester_set& granted = handshake_.granted();
    if (card_.tests(property::grant_has_request, shown.stray_index || granted.any())) {
        if (shown.stray_index) {
            card_.fail(property::grant_has_request, {},
                       fmt::format("the grant index is {}, and there is no such port",
                                   *shown.stray_index));
        } else if (!granted.is_subset_of(handshake_.allowed())) {
            const std::size_t requester = (granted - handshake_.allowed()).find_first();
            card_.fail(property::grant_has_request, {requester},
                       fmt::format("{} is granted without a request", terms_.describe(requester)));
        }
    }
    if (card_.watches(property::index_matches_grant) &&
        card_.tests(property::index_matches_grant,
                    granted.any() && terms_.buffer == buffering::none)) {
        for (const std::size_t requester : shown.unindexed) {
            if (!granted[requester]) continue;
            card_.fail(property::index_matches_grant, {requester},
                       fmt::format("{} is granted, but the index names another",
                                   terms_.describe(requester)));
        }
    }
    const requester_set& held = handshake_.held();
    if (card_.watches(property::grant_held) && card_.tests(property::grant_held, held.any()) &&
        !held.is_subset_of(granted)) {
        const std::size_t requester = (held - granted).find_first();
        card_.fail(property::grant_held, {requester},
                   fmt::format("{} loses its grant before it is done", terms_.describe(requester)));
    }
}

std::size_t bench::complete_matching(std::size_t grants) {
    const requester_set& request = handshake_.eligible();
    if (terms_.grants > 1) {
        return grants < terms_.grants ? (request - handshake_.granted()).find_first() : nobody;
    }
    std::size_t first_missed = nobody;
    std::size_t next_request = request.find_first();
    free_outputs_.clear();
    for (std::size_t output = 0; output < terms_.outputs && grants < terms_.outputs; ++output) {
        if (output_owner_[output] == nobody) free_outputs_.push_back(output);
    }
    for (std::size_t input = 0; input < terms_.inputs && !free_outputs_.empty(); ++input) {
        if (input_owner_[input] != nobody) continue;
        const std::size_t first = input * terms_.outputs;
        // Most rows of a large, sparse request are empty.
        if (next_request < first) next_request = request.find_next(first - 1);
        if (next_request - first >= terms_.outputs) continue;
        const auto wanted =
            std::find_if(free_outputs_.begin(), free_outputs_.end(),
                         [&](std::size_t output) { return request[first + output]; });
        if (wanted == free_outputs_.end()) continue;
        first_missed = std::min(first_missed, first + *wanted);
        free_outputs_.erase(wanted);
        ++tally_.missed;
    }
    return first_missed;
}

void bench::check_conservation() {
    const std::size_t grants = handshake_.granted().count();
    const std::size_t first_missed = complete_matching(grants);
    ++tally_.steps;
    tally_.grants += grants;
    if (first_missed == nobody) ++tally_.maximal_steps;
    for (const property which : {property::work_conserving, property::non_idling}) {
        if (!card_.tests(which, true) || first_missed == nobody) continue;
        if (which == property::non_idling && grants != 0) continue;
        const std::string instead =
            grants == 0 ? "nothing is granted"
            : terms_.is_scheduler
                ? "both stay unmatched: the matching is not maximal"
                : fmt::format("only {} of {} grants are given", grants, terms_.grants);
        card_.fail(which, {first_missed},
                   fmt::format("{} requests, and {}", terms_.describe(first_missed), instead));
    }
}

}  // namespace crosspoint::check
