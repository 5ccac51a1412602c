#include "check/streams/ledger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace crosspoint::check::streams {

std::string beat::describe(const switch_terms& terms) const {
    return fmt::format("the beat {}that input {} offered{} in cycle {}",
                       terms.data_bits > 0 ? fmt::format("{:#x} ", data) : "", input,
                       terms.outputs > 1 ? fmt::format(" for output {}", output) : "", offered);
}

void beat_ledger::log::forget_settled() {
    while (!beats.empty() && beats.front().delivered && beats.front().accepted != beat::never) {
        beats.pop_front();
        ++begin;
    }
}

beat_ledger::beat_ledger(const switch_terms& terms, bool by_input)
    : terms_(terms),
      by_input_(by_input),
      logs_(terms.inputs),
      flows_(std::size_t{terms.inputs} * terms.outputs),
      owed_to_(terms.outputs) {}

void beat_ledger::clear() {
    for (log& each : logs_) {
        for (const beat& forgotten : each.beats) flow_of(forgotten.input, forgotten.output) = {};
        each.begin = each.end();
        each.beats.clear();
    }
    std::fill(owed_to_.begin(), owed_to_.end(), 0);
    owed_ = 0;
}

void beat_ledger::offer(beat fresh) {
    log& own = logs_[fresh.input];
    flow& its = flow_of(fresh.input, fresh.output);
    fresh.serial = own.end();
    (its.head == beat::never ? its.head : own.at(its.tail).next_in_flow) = fresh.serial;
    its.tail = fresh.serial;
    own.beats.push_back(fresh);
    ++its.owed;
    ++owed_to_[fresh.output];
    ++owed_;
}

beat beat_ledger::accept(unsigned input, std::uint64_t cycle) {
    log& own = logs_[input];
    own.beats.back().accepted = cycle;
    const beat accepted = own.beats.back();
    own.forget_settled();
    return accepted;
}

const beat* beat_ledger::match(unsigned output, const sink_pins& pins) const {
    const beat* best = nullptr;
    for (unsigned input = 0; input < terms_.inputs; ++input) {
        for (std::uint64_t serial = flow_of(input, output).head; serial != beat::never;) {
            const beat& each = logs_[input].at(serial);
            if (!each.delivered && each.is_shown_by(pins, terms_)) {
                if (by_input_) return &each;
                if (best == nullptr || each.accepted < best->accepted) best = &each;
                break;
            }
            serial = by_input_ ? beat::never : each.next_in_flow;
        }
    }
    return best;
}

void beat_ledger::deliver(const beat& matched) {
    log& own = logs_[matched.input];
    flow& its = flow_of(matched.input, matched.output);
    own.at(matched.serial).delivered = true;
    while (its.head != beat::never && own.at(its.head).delivered) {
        its.head = own.at(its.head).next_in_flow;
    }
    --its.owed;
    --owed_to_[matched.output];
    --owed_;
    own.forget_settled();
}

const beat* beat_ledger::oldest_owed(unsigned input) const {
    const std::deque<beat>& beats = logs_[input].beats;
    return beats.empty() || beats.front().delivered ? nullptr : &beats.front();
}

const beat* beat_ledger::newest(unsigned input) const {
    const std::deque<beat>& beats = logs_[input].beats;
    return beats.empty() ? nullptr : &beats.back();
}

std::vector<beat> beat_ledger::all_owed() const {
    std::vector<beat> all;
    for (const log& each : logs_) {
        std::copy_if(each.beats.begin(), each.beats.end(), std::back_inserter(all),
                     [](const beat& logged) { return !logged.delivered; });
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const beat& a, const beat& b) { return a.offered < b.offered; });
    return all;
}

}  // namespace crosspoint::check::streams
