#include "tb/slotted/scoreboard.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tb/slotted/violation_text.hpp"

namespace crosspoint::tb {

scoreboard::scoreboard(const scoreboard_rules& rules, std::size_t numbers,
                       std::optional<rtl::sparse_index> index)
    : rules_(rules),
      longest_queue_(std::min(rules.capacity.value_or(unlimited_capacity), length_bits)),
      numbers_(numbers),
      index_(std::move(index)),
      accounts_(index_ ? index_->places() : numbers),
      input_turns_(rules.size.inputs),
      output_turns_(rules.size.outputs) {}

void scoreboard::restart_peak() {
    peak_ = 0;
    if (backlog() == 0) return;
    for (const std::uint64_t account : accounts_) peak_ = std::max(peak_, account & length_bits);
}

void scoreboard::count_lengths(std::vector<double>& counts) const {
    std::size_t empty = queues();
    for (const std::uint64_t account : accounts_) {
        const std::uint64_t length = account & length_bits;
        if (length == 0) continue;
        --empty;
        if (length < counts.size()) ++counts[length];
    }
    counts.front() += static_cast<double>(empty);
}

void scoreboard::close_slot(const port_events& events) {
    const departure_sums sums = add_departures_(events.departures);
    const std::uint64_t departures = events.departures.size();
    entered_ += events.entered.size();
    delivered_ += departures;
    delays_ += departures * events.slot - sums.arrival_slots;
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
void scoreboard::count_turns(const port_events& events, std::vector<std::uint64_t>& turns,
                             std::uint64_t limit, std::string_view deed) {
    const std::uint64_t first = events.slot * limit;
    std::uint64_t* const next_turns = turns.data();
    for (const rtl::cell departed : events.departures) {
        std::uint64_t& turn = next_turns[(departed.*PortOf)()];
        turn = std::max(turn, first) + 1;
        if (turn <= first + limit) [[likely]]
            continue;
        return violate(legal_matching, events.slot, departed,
                       fmt::format("{} more than {}", deed, limit));
    }
}

void scoreboard::check_drop(const port_events& events, rtl::cell dropped, std::uint64_t& account) {
    const std::uint64_t slot = events.slot;
    const std::uint64_t length = account & length_bits;
    if (length == 0)
        return violate(conservation, slot, dropped, "a cell that never arrived was dropped");
    const std::optional<std::uint64_t>& capacity =
        rules_.stalled_capacity && !events.ready.takes(dropped) ? rules_.stalled_capacity
                                                                : rules_.capacity;
    if (capacity && length <= *capacity && violations_[buffer_size].empty()) {
        violate(buffer_size, slot, dropped,
                fmt::format("dropped, although its queue held only {}", length - 1));
    }
    --account;
    ++lost_;
    delays_ += slot - dropped.arrival_slot();  // A buffer may drop cells that have waited.
}

void scoreboard::diagnose(std::uint64_t slot, rtl::cell departed, std::uint64_t account) {
    const auto report = [&](rule broken, std::string_view problem) {
        violate(broken, slot, departed, problem);
    };
    const std::uint64_t length = account & length_bits;
    if (length == 0) return report(conservation, "a cell left an empty queue");
    if (length > rules_.capacity.value_or(unlimited_capacity)) {
        report(buffer_size, fmt::format("its queue held {}, more than it can", length));
    }
    if (rules_.keeps_order && departed.arrival_slot() < account >> length_width) {
        report(queue_order, fmt::format("the cell of slot {} left after that of slot {}",
                                        traffic::slot_of(departed),
                                        (account >> length_width) % traffic::classed_slots));
    }
}

void scoreboard::violate(rule broken, std::string violation) {
    if (violations_[broken].empty()) violations_[broken] = std::move(violation);
    broken_ = true;
}

void scoreboard::violate(rule broken, std::uint64_t slot, rtl::cell concerned,
                         std::string_view problem) {
    violate(broken, violation_text(slot, concerned, problem));
}

void scoreboard::audit(std::uint64_t slots, std::optional<rtl::inventory> held,
                       run_record& record) {
    if (held && held->cells != backlog()) {
        violate(
            conservation,
            fmt::format("{} cells were offered, but {} were delivered, {} lost and {} are queued",
                        entered_, delivered_, lost_, held->cells));
    }
    if (held) {
        const std::uint64_t time_in_switch = delays_ + held->cells * slots - held->arrival_slots;
        const std::uint64_t excess = time_in_switch - backlog_area_;
        // A class in the stamps adds multiples of `classed_slots`.
        if ((rules_.has_classes ? excess % traffic::classed_slots : excess) != 0) {
            violate(littles_law,
                    fmt::format("cells spent {} slots in the switch, but the backlog adds up to {}",
                                time_in_switch, backlog_area_));
        }
    }
    record.counts = {entered_, delivered_, lost_, held ? held->cells : backlog()};
    constexpr std::array<const char*, rule_count> names{
        "conservation", "legal-matching", "queue-order", "buffer-size", "littles-law"};
    for (std::size_t index = 0; index < rule_count; ++index) {
        if ((index == littles_law && !held) || (index == queue_order && !rules_.keeps_order))
            continue;
        record.invariants.push_back({names.at(index), violations_.at(index)});
    }
}

}  // namespace crosspoint::tb
