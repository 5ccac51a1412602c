#include "check/properties/stream_monitor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace crosspoint::check {
namespace {

constexpr std::size_t no_port = requester_set::npos;

bool has_word(const answer& shown, std::span<const std::uint64_t> word) {
    for (std::size_t at = 0; at < shown.data.size(); at += word.size()) {
        if (std::equal(word.begin(), word.end(), &shown.data[at])) return true;
    }
    return false;
}

}  // namespace

stream_monitor::stream_monitor(const contract& terms, const handshake& step, scorecard& card)
    : terms_(terms), step_(step), card_(card) {}

void stream_monitor::clear() {
    offer_.reset();
    stored_.assign(terms_.buffer != buffering::none ? terms_.inputs : 0, {});
    accepted_ = delivered_ = 0;
    leaving_packet_ = no_port;
}

void stream_monitor::observe(const answer& shown) {
    if (terms_.hold == hold_rule::until_acknowledged && card_.watches(property::grant_held) &&
        terms_.latency_steps == 0 && terms_.grants == 1) {
        if (offer_) check_offer(shown);
        note_offer(shown);
    }
    if (terms_.has_last && terms_.buffer != buffering::at_inputs && step_.owners().any()) {
        card_.tests(property::packets_whole, !step_.present().is_subset_of(step_.owners()));
        if (step_.winners().any()) {
            check_packet(step_.winners().find_first(), step_.owners().find_first());
        }
    }
    if (terms_.data_bits == 0) return;
    if (terms_.buffer == buffering::none) {
        check_words(shown);
    } else if (shown.valid &&
               (terms_.buffer == buffering::after_choice || step_.carried().are_tagged())) {
        check_buffer(shown);
    }
}

void stream_monitor::check_offer(const answer& shown) {
    // A request that is withdrawn takes its offer with it.
    if (!offer_ || !on_offer_.is_subset_of(step_.present())) return offer_.reset();
    card_.tests(property::grant_held, step_.held().none());
    std::string change;
    if (!shown.valid.value_or(true)) {
        change = "valid falls";
    } else if (shown.index != offer_->index) {
        change = fmt::format("the index goes from {} to {}", offer_->index.value_or(0),
                             shown.index.value_or(0));
    } else if (shown.data != offer_->data) {
        change = fmt::format("the word goes from {} to {}", hex_of(offer_->data.data(), terms_),
                             hex_of(shown.data.data(), terms_));
    } else if (on_offer_.any() && !step_.granted().is_subset_of(on_offer_)) {
        change = fmt::format("{} is granted, which was not on offer",
                             terms_.describe((step_.granted() - on_offer_).find_first()));
    }
    if (change.empty()) return;
    card_.fail(property::grant_held, members_of(on_offer_),
               fmt::format("the offer {}changes before it is taken: {}",
                           on_offer_.count() == 1
                               ? fmt::format("of {} ", terms_.describe(on_offer_.find_first()))
                               : "",
                           change));
}

void stream_monitor::note_offer(const answer& shown) {
    if (!step_.stalled() || !shown.valid.value_or(terms_.offers_by_data)) return offer_.reset();
    if (terms_.buffer != buffering::none) {
        on_offer_ = requester_set(terms_.requesters());
        offer_ = shown;
        return;
    }
    if (!offer_) on_offer_ = step_.eligible();
    if (step_.granted().any()) on_offer_ &= step_.granted();
    requester_set shown_ports(terms_.requesters());
    for_each_member(on_offer_, [&](std::size_t port) {
        shown_ports[port] = shown.index.value_or(port) == port &&
                            (shown.data.empty() || has_word(shown, step_.carried().word_of(port)));
    });
    // If nothing fits, a valid bit still makes it an offer.
    if (shown_ports.any() || !shown.valid) on_offer_ = shown_ports;
    if (on_offer_.none()) return offer_.reset();
    offer_ = shown;
}

void stream_monitor::check_words(const answer& shown) {
    // With several winners where one is due, there is no right word.
    if (step_.served().count() > terms_.grants) return;
    const beats& carried = step_.carried();
    for_each_member(step_.served(), [&](std::size_t port) {
        if (!card_.tests(property::data_intact, step_.answered()[port] || step_.present()[port])) {
            return;
        }
        // A late grant may come with the word of the request that it answers.
        if (has_word(shown, carried.word_of(port)) ||
            has_word(shown, carried.word_of(port, terms_.latency_steps))) {
            return;
        }
        std::string whose;
        for_each_member(step_.present(), [&](std::size_t other) {
            if (terms_.grants > 1 || !has_word(shown, carried.word_of(other))) return;
            whose = fmt::format(", the word of {}", terms_.describe(other));
        });
        card_.fail(property::data_intact, {port},
                   fmt::format("{} is served with the word {}, but the output is {}{}",
                               terms_.describe(port), hex_of(carried.word_of(port).data(), terms_),
                               hex_of(shown.data.data(), terms_), whose));
    });
}

void stream_monitor::check_buffer(const answer& shown) {
    const beats& carried = step_.carried();
    for_each_member(step_.served(), [&](std::size_t port) {
        const std::span word = carried.word_of(port);
        stored_[port].push_back({accepted_++,
                                 {word.begin(), word.end()},
                                 !terms_.has_last || carried.pins().last[port]});
    });
    if (accepted_ - delivered_ > 4 * terms_.buffer_words + 65'536) {
        card_.fail(
            property::data_intact, {},
            fmt::format("{} words were accepted, and only {} came out", accepted_, delivered_));
        return clear();
    }
    if (step_.stalled() || !shown.valid.value_or(false)) return;
    card_.tests(property::data_intact, true);
    std::size_t source = no_port;
    for (std::size_t port = 0; port < stored_.size(); ++port) {
        if (stored_[port].empty() || !has_word(shown, stored_[port].front().word)) continue;
        if (source == no_port || stored_[port].front().number < stored_[source].front().number) {
            source = port;
        }
    }
    if (source == no_port) {
        return card_.fail(property::data_intact, {},
                          fmt::format("the output is {}, which is no port's next word",
                                      hex_of(shown.data.data(), terms_)));
    }
    if (terms_.buffer == buffering::at_inputs &&
        card_.tests(property::packets_whole, leaving_packet_ != no_port) &&
        source != leaving_packet_) {
        check_packet(source, leaving_packet_);
    }
    leaving_packet_ = stored_[source].front().is_last ? no_port : source;
    stored_[source].pop_front();
    ++delivered_;
}

void stream_monitor::check_packet(std::size_t port, std::size_t owner) {
    if (!card_.watches(property::packets_whole)) return;
    card_.fail(property::packets_whole, {owner, port},
               fmt::format("{} is served inside a packet of {}", terms_.describe(port),
                           terms_.describe(owner)));
}

}  // namespace crosspoint::check
