#include "tb/slotted/scoreboard.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tb/measure/digest.hpp"

namespace crosspoint::tb {
namespace {

std::string describe(std::uint64_t slot, rtl::cell concerned, std::string_view problem) {
    return fmt::format("slot {}, input {} to output {}: {}", slot, concerned.input(),
                       concerned.output(), problem);
}

}  // namespace

scoreboard::scoreboard(const scoreboard_rules& rules, std::size_t numbers)
    : rules_(rules),
      longest_queue_(std::min(rules.capacity.value_or(unlimited_capacity), length_bits)),
      accounts_(numbers),
      input_turns_(rules.size.inputs),
      output_turns_(rules.size.outputs) {}

void scoreboard::close_slot(const slot_events& events, std::uint64_t found, std::uint64_t left) {
    const departure_sums sums = add_departures_(events.slot, events.departures);
    const std::uint64_t departures = events.departures.size();
    offered_ += events.arrivals.size();
    delivered_ += departures;
    squared_lengths_ += 2 * found + events.arrivals.size() - 2 * left - departures;
    delays_ += departures * events.slot - sums.arrival_slots;
    digest_ += sums.digest;
    backlog_area_ += backlog();
    // No port can have more than one cell plus all that are not known to have their own port.
    if (departures >= sums.inputs + rules_.per_input) {
        count_turns<&rtl::cell::input>(events, input_turns_, rules_.per_input, "the input sent");
    }
    if (departures >= sums.outputs + rules_.per_output) {
        count_turns<&rtl::cell::output>(events, output_turns_, rules_.per_output,
                                        "the output took");
    }
}

template <auto PortOf>
void scoreboard::count_turns(const slot_events& events, std::vector<std::uint64_t>& turns,
                             std::uint64_t limit, std::string_view deed) {
    const std::uint64_t first = events.slot * limit;
    std::uint64_t* const next_turns = turns.data();
    for (const rtl::cell departed : events.departures) {
        std::uint64_t& turn = next_turns[(departed.*PortOf)()];
        turn = std::max(turn, first) + 1;
        if (turn <= first + limit) [[likely]]
            continue;
        return violate(legal_matching, describe(events.slot, departed,
                                                fmt::format("{} more than {}", deed, limit)));
    }
}

void scoreboard::check_drop(std::uint64_t slot, rtl::cell dropped, std::uint64_t& account) {
    const std::uint64_t length = account & length_bits;
    if (length == 0) {
        violate(conservation, describe(slot, dropped, "a cell that never arrived was dropped"));
        return;
    }
    if (rules_.capacity && length <= *rules_.capacity && violations_[buffer_size].empty()) {
        violate(buffer_size,
                describe(slot, dropped,
                         fmt::format("dropped, although its queue held only {}", length - 1)));
    }
    --account;
    ++lost_;
    delays_ += slot - dropped.arrival_slot();  // An output buffer drops cells that have waited.
    squared_lengths_ -= 2 * length - 1;
    digest_ += digest_event(digest_time(slot, true), dropped.bits());
}

void scoreboard::diagnose(std::uint64_t slot, rtl::cell departed, std::uint64_t account) {
    const auto report = [&](rule broken, std::string_view problem) {
        violate(broken, describe(slot, departed, problem));
    };
    const std::uint64_t length = account & length_bits;
    if (length == 0) return report(conservation, "a cell left an empty queue");
    if (length > rules_.capacity.value_or(unlimited_capacity)) {
        report(buffer_size, fmt::format("its queue held {}, more than it can", length));
    }
    if (departed.arrival_slot() < account >> length_width) {
        report(queue_order, fmt::format("the cell of slot {} left after that of slot {}",
                                        departed.arrival_slot(), account >> length_width));
    }
}

void scoreboard::violate(rule broken, std::string violation) {
    if (violations_[broken].empty()) violations_[broken] = std::move(violation);
    broken_ = true;
}

void scoreboard::audit(std::uint64_t slots, rtl::inventory held, run_record& record) {
    if (held.cells != backlog()) {
        violate(
            conservation,
            fmt::format("{} cells were offered, but {} were delivered, {} lost and {} are queued",
                        offered_, delivered_, lost_, held.cells));
    }
    const std::uint64_t time_in_switch = delays_ + held.cells * slots - held.arrival_slots;
    if (time_in_switch != backlog_area_) {
        violate(littles_law, fmt::format("cells spent {} slots in the switch, but the backlog adds "
                                         "up to {}",
                                         time_in_switch, backlog_area_));
    }
    record.digest = digest_;
    record.counts = {offered_, delivered_, lost_, held.cells};
    constexpr std::array<const char*, rule_count> names{
        "conservation", "legal-matching", "queue-order", "buffer-size", "littles-law"};
    for (std::size_t index = 0; index < rule_count; ++index) {
        record.invariants.push_back({names.at(index), violations_.at(index)});
    }
}

}  // namespace crosspoint::tb
