#include "tb/load_balanced/central_checker.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "tb/load_balanced/violation.hpp"

namespace crosspoint::tb {

central_checker::central_checker(rtl::load_balanced_parameters expected, const scoreboard& board)
    : expected_(std::move(expected)),
      stages_(expected_.first_stage),
      board_(board),
      ports_(expected_.first_stage.ports()),
      output_of_(expected_.second_stage.in_slot(0)),
      due_(ports_, 0) {}

void central_checker::observe(const slot_events& events) {
    check_reads(events);
    if (expected_.buffer) check_writes(events);
    expect_reads(events.slot + 1);
}

void central_checker::expect_reads(std::uint64_t slot) {
    output_of_ = expected_.second_stage.in_slot(slot);
    for (std::size_t stage = 0; stage < ports_; ++stage) {
        const std::size_t output = output_of_[stage];
        due_[output] = board_.length(output * ports_ + stage) > 0 ? 1 : 0;
    }
}

void central_checker::check_reads(const slot_events& events) {
    const std::uint64_t slot = events.slot;
    const std::uint16_t* const output_of = output_of_;
    std::uint16_t* const due = due_.data();
    const stage_map::view stage_of = stages_.viewed();
    for (const rtl::cell read : events.departures) {
        if (output_of[stage_of(read)] != read.output()) {
            violate(interconnect_, slot, read,
                    "left while its central stage was connected to another output");
        }
        if (read.arrival_slot() == slot)
            violate(read_before_write_, slot, read, "left in the slot in which it was written");
        due[read.output()] = 0;
    }
    if (std::accumulate(due_.begin(), due_.end(), std::uint16_t{0}, std::bit_or{}) != 0 &&
        interconnect_.violation.empty()) {
        interconnect_.violation =
            fmt::format("slot {}, output {}: its VOQ held a cell, but was not read", events.slot,
                        std::find(due_.begin(), due_.end(), 1) - due_.begin());
    }
}

void central_checker::check_writes(const slot_events& events) {
    const std::uint16_t* const stage_of = stages_.in_slot(events.slot);
    const auto length_at = [&board = board_, stage_of, ports = ports_](rtl::cell written) {
        return board.length(written.output() * ports + stage_of[written.input()]);
    };
    const std::uint64_t buffer = *expected_.buffer;
    for (const rtl::cell arrived : events.arrivals) {
        if (length_at(arrived) > buffer)
            violate(buffer_, events.slot, arrived, "overfilled its VOQ");
    }
    for (const rtl::cell dropped : events.drops) {
        if (length_at(dropped) < buffer)
            violate(buffer_, events.slot, dropped, "was dropped, although its VOQ had room");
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
