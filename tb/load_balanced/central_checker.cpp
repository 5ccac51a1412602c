#include "tb/load_balanced/central_checker.hpp"

#include <algorithm>

#include "tb/load_balanced/violation.hpp"

namespace crosspoint::tb {

central_checker::central_checker(rtl::load_balanced_parameters expected, const scoreboard& board)
    : expected_(std::move(expected)),
      board_(board),
      ports_(expected_.first_stage.ports()),
      due_(ports_, 0) {}

void central_checker::observe(const slot_events& events) {
    check_reads(events);
    if (expected_.buffer) check_writes(events);
    const std::uint16_t* const next_output = expected_.second_stage.in_slot(events.slot + 1);
    for (unsigned stage = 0; stage < ports_; ++stage) {
        due_[next_output[stage]] = board_.length(stage * ports_ + next_output[stage]) > 0 ? 1 : 0;
    }
}

void central_checker::check_reads(const slot_events& events) {
    const std::uint16_t* const output_of = expected_.second_stage.in_slot(events.slot);
    for (const rtl::cell read : events.departures) {
        const unsigned stage = expected_.first_stage.in_slot(read.arrival_slot())[read.input()];
        if (output_of[stage] != read.output()) {
            violate(interconnect_, events.slot, read,
                    "left while its central stage was connected to another output");
        }
        if (read.arrival_slot() == events.slot) {
            violate(read_before_write_, events.slot, read,
                    "left in the slot in which it was written");
        }
        due_[read.output()] = 0;
    }
    const auto idle = std::find(due_.begin(), due_.end(), 1);
    if (idle != due_.end() && interconnect_.violation.empty()) {
        interconnect_.violation =
            fmt::format("slot {}, output {}: its VOQ held a cell, but was not read", events.slot,
                        idle - due_.begin());
    }
}

void central_checker::check_writes(const slot_events& events) {
    const std::uint16_t* const stage_of = expected_.first_stage.in_slot(events.slot);
    const auto length_at = [&](rtl::cell written) {
        return board_.length(stage_of[written.input()] * ports_ + written.output());
    };
    for (const rtl::cell arrived : events.arrivals) {
        if (length_at(arrived) > *expected_.buffer)
            violate(buffer_, events.slot, arrived, "overfilled its VOQ");
    }
    for (const rtl::cell dropped : events.drops) {
        if (length_at(dropped) < *expected_.buffer) {
            violate(buffer_, events.slot, dropped, "was dropped, although its VOQ had room");
        }
    }
}

void central_checker::finish(result& measured) {
    if (!expected_.buffer && measured.run->counts.lost > 0) {
        buffer_.violation = "cells were dropped from unlimited VOQs";
    }
    std::vector<invariant>& invariants = measured.run->invariants;
    // The scoreboard was given no capacity, so its own check of the buffer says nothing.
    std::erase_if(invariants, [](const invariant& each) { return each.name == "buffer-size"; });
    invariants.insert(invariants.end(), {interconnect_, read_before_write_, buffer_});
}

}  // namespace crosspoint::tb
