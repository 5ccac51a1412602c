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
      watched_(watched),
      handshake_(terms),
      waits_(terms.requesters(), terms.max_wait()),
      shares_(terms),
      input_owner_(terms.inputs),
      output_owner_(terms.outputs) {}

void bench::power_up() {
    steps_ = 0;
    design_.power_up();
    forget_requests();
}

void bench::forget_requests() {
    handshake_.clear();
    waits_.clear();
    shares_.clear();
}

void bench::apply(const step& stimulus) {
    ++steps_;
    if (stimulus.reset) {
        design_.reset();
        return forget_requests();
    }
    const answer& shown =
        design_.step(handshake_.request(stimulus), stimulus.stall, stimulus.pause);
    cycle_ = shown.cycle;
    handshake_.receive(shown.grant);
    check_conflicts(shown);
    check_grantees(shown);
    if (handshake_.unhindered() && handshake_.answered().any()) check_conservation(shown.grant);
    check_service(stimulus);
}

void bench::play(const sequence& stimulus) {
    power_up();
    for (const stretch& each : stimulus) {
        for (std::uint64_t i = 0; i < each.steps; ++i) {
            if (watched_.none()) return;
            apply(each.what);
        }
    }
}

void bench::fail(property which, std::vector<std::size_t> requesters, std::string message) {
    watched_.reset(index_of(which));
    failures_[index_of(which)] = {steps_, cycle_, std::move(requesters), std::move(message)};
}

void bench::check_conflicts(const answer& shown) {
    if (shown.repeated && watches(property::single_grant)) {
        fail(property::single_grant, {*shown.repeated},
             fmt::format("{} is granted twice", terms_.describe(*shown.repeated)));
    }
    std::fill(input_owner_.begin(), input_owner_.end(), nobody);
    std::fill(output_owner_.begin(), output_owner_.end(), nobody);
    for_each_member(shown.grant, [&](std::size_t requester) {
        for (std::size_t* owner : {&input_owner_[requester / terms_.outputs],
                                   &output_owner_[requester % terms_.outputs]}) {
            if (*owner != nobody && watches(property::single_grant)) {
                fail(property::single_grant, {*owner, requester},
                     fmt::format("{} and {} are both granted", terms_.describe(*owner),
                                 terms_.describe(requester)));
            }
            *owner = requester;
        }
    });
}

void bench::check_grantees(const answer& shown) {
    if (watches(property::grant_has_request)) {
        if (shown.stray_index) {
            fail(property::grant_has_request, {},
                 fmt::format("the grant index is {}, and there is no such port",
                             *shown.stray_index));
        } else if (!shown.grant.is_subset_of(handshake_.allowed())) {
            const std::size_t requester = (shown.grant - handshake_.allowed()).find_first();
            fail(property::grant_has_request, {requester},
                 fmt::format("{} is granted without a request", terms_.describe(requester)));
        }
    }
    if (!shown.unindexed.empty() && watches(property::index_matches_grant)) {
        fail(property::index_matches_grant, {shown.unindexed[0]},
             fmt::format("{} is granted, but the index names another",
                         terms_.describe(shown.unindexed[0])));
    }
    if (watches(property::grant_held) && !handshake_.held().is_subset_of(shown.grant)) {
        const std::size_t requester = (handshake_.held() - shown.grant).find_first();
        fail(property::grant_held, {requester},
             fmt::format("{} loses its grant before it is done", terms_.describe(requester)));
    }
}

void bench::check_conservation(const requester_set& grant) {
    const requester_set& request = handshake_.answered();
    const std::size_t grants = grant.count();
    std::size_t first_missed = nobody;
    free_outputs_.clear();
    for (std::size_t output = 0; output < terms_.outputs && grants < terms_.outputs; ++output) {
        if (output_owner_[output] == nobody) free_outputs_.push_back(output);
    }
    for (std::size_t input = 0; input < terms_.inputs && !free_outputs_.empty(); ++input) {
        if (input_owner_[input] != nobody) continue;
        const std::size_t first = input * terms_.outputs;
        const auto wanted =
            std::find_if(free_outputs_.begin(), free_outputs_.end(),
                         [&](std::size_t output) { return request[first + output]; });
        if (wanted == free_outputs_.end()) continue;
        first_missed = std::min(first_missed, first + *wanted);
        free_outputs_.erase(wanted);
        ++tally_.missed;
    }
    ++tally_.steps;
    tally_.grants += grants;
    if (first_missed == nobody) {
        ++tally_.maximal_steps;
        return;
    }
    for (const property which : {property::work_conserving, property::non_idling}) {
        if (!watches(which) || (which == property::non_idling && grants != 0)) continue;
        fail(which, {first_missed},
             fmt::format("{} requests, and {}", terms_.describe(first_missed),
                         grants == 0 ? "nothing is granted"
                                     : "both stay unmatched: the matching is not maximal"));
    }
}

void bench::check_service(const step& stimulus) {
    const auto starved =
        waits_.observe(handshake_.answered(), handshake_.served(), handshake_.is_turn());
    if (starved && watches(property::starvation_free)) {
        fail(property::starvation_free, {*starved},
             fmt::format("{} keeps requesting, and loses more than {} arbitrations in a row",
                         terms_.describe(*starved), terms_.max_wait()));
    }
    if (!watches(property::fair)) return;
    if (const auto unfair = shares_.observe(stimulus.wanted, handshake_.served())) {
        const auto total = static_cast<double>(unfair->total);
        fail(property::fair, {unfair->requester},
             fmt::format("among {} steady requesters, {} gets {} of {} grants: {:.1f}%, where "
                         "{:.1f}% is due",
                         stimulus.wanted.count(), terms_.describe(unfair->requester),
                         unfair->grants, unfair->total,
                         100 * static_cast<double>(unfair->grants) / total, 100 * unfair->due));
    }
}

}  // namespace crosspoint::check
