#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/tb/result.hpp>

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "tb/measure/digest.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

struct scoreboard_rules {
    rtl::switch_size size;
    std::size_t queues = 1;
    /// Cells that a queue holds after a slot's arrivals and before its departures. If it is empty,
    /// drops are not questioned.
    std::optional<std::uint64_t> capacity{};
    /// The most departures in a slot from one input, and to one output.
    unsigned per_input = 1;
    unsigned per_output = 1;
};

/// The capacity of a queue that must never drop.
inline constexpr std::uint64_t unlimited_capacity = ~std::uint64_t{0};

/// Keeps its own account of every queue from the ports of the switch alone, and checks:
///   conservation    only cells that arrived leave, and none disappears;
///   legal-matching  no input or output carries more than it can in a slot;
///   queue-order     cells leave a queue in the order in which they came;
///   buffer-size     a cell is dropped exactly when its queue is full;
///   littles-law     the area under the backlog equals the time that cells spent in the switch.
class scoreboard {
public:
    virtual ~scoreboard() = default;

    virtual void check(const slot_events& events) = 0;

    [[nodiscard]] const scoreboard_rules& rules() const { return rules_; }
    [[nodiscard]] std::size_t queues() const { return accounts_.size(); }
    [[nodiscard]] std::uint64_t length(std::size_t queue) const {
        return accounts_[queue] & length_bits;
    }
    [[nodiscard]] std::uint64_t backlog() const { return offered_ - delivered_ - lost_; }
    /// The sum over all queues of their length squared.
    [[nodiscard]] std::uint64_t squared_lengths() const { return squared_lengths_; }
    [[nodiscard]] bool broken() const { return broken_; }

    /// Compares the accounts with what the switch holds after `slots`, and fills in the record.
    void audit(std::uint64_t slots, rtl::inventory held, run_record& record);

protected:
    explicit scoreboard(const scoreboard_rules& rules);

    template <class QueueOf>
    void check_with(const slot_events& events, QueueOf queue_of);

private:
    enum rule { conservation, legal_matching, queue_order, buffer_size, littles_law, rule_count };
    // An account is one word: the arrival slot of the last departure, above the queue's length.
    static constexpr unsigned length_width = 24;
    static constexpr std::uint64_t length_bits = (std::uint64_t{1} << length_width) - 1;

    static constexpr std::size_t most_cached_accounts = 1 << 15;

    void count_turns(const slot_events& events);
    void check_drop(std::uint64_t slot, rtl::cell dropped, std::uint64_t& account);
    [[gnu::cold]] void diagnose(std::uint64_t slot, rtl::cell departed, std::uint64_t account);
    void violate(rule broken, std::string violation);

    scoreboard_rules rules_;
    std::vector<std::uint64_t> accounts_;
    // A port's turns in slot t are numbered from t times its limit, so they need no clearing.
    std::vector<std::uint64_t> input_turns_;
    std::vector<std::uint64_t> output_turns_;
    std::uint64_t offered_ = 0;
    std::uint64_t delivered_ = 0;
    std::uint64_t lost_ = 0;
    std::uint64_t squared_lengths_ = 0;
    std::uint64_t backlog_area_ = 0;
    std::uint64_t delays_ = 0;
    std::uint64_t digest_ = 0;
    std::array<std::string, rule_count> violations_;
    bool broken_ = false;
};

template <class QueueOf>
void scoreboard::check_with(const slot_events& events, QueueOf queue_of) {
    std::uint64_t* const accounts = accounts_.data();
    if (accounts_.size() > most_cached_accounts) {
        for (const rtl::cell_list* cells : {&events.arrivals, &events.departures}) {
            for (const rtl::cell seen : *cells) __builtin_prefetch(accounts + queue_of(seen));
        }
    }
    std::uint64_t found = 0;
    for (const rtl::cell arrived : events.arrivals)
        found += accounts[queue_of(arrived)]++ & length_bits;
    offered_ += events.arrivals.size();
    squared_lengths_ += 2 * found + events.arrivals.size();
    for (const rtl::cell dropped : events.drops) {
        check_drop(events.slot, dropped, accounts[queue_of(dropped)]);
    }

    const std::uint64_t slot = events.slot;
    const std::uint64_t when = digest_time(slot, false);
    const std::uint64_t capacity = rules_.capacity.value_or(unlimited_capacity);
    std::uint64_t digest = 0;
    std::uint64_t arrival_slots = 0;
    std::uint64_t left = 0;
    // Ports that differ modulo 64 differ, which clears most matchings without counting.
    std::uint64_t inputs = 0;
    std::uint64_t outputs = 0;
    for (const rtl::cell departed : events.departures) {
        std::uint64_t& account = accounts[queue_of(departed)];
        const std::uint64_t before = account;
        const std::uint64_t remaining = (before & length_bits) - 1;
        if (remaining >= capacity || departed.arrival_slot() < before >> length_width)
            [[unlikely]] {
            diagnose(slot, departed, before);
        }
        account = departed.arrival_slot() << length_width | (remaining & length_bits);
        inputs |= std::uint64_t{1} << departed.input() % 64;
        outputs |= std::uint64_t{1} << departed.output() % 64;
        left += remaining;
        arrival_slots += departed.arrival_slot();
        digest += digest_event(when, departed.bits());
    }
    const std::uint64_t departures = events.departures.size();
    if (std::popcount(inputs) + std::popcount(outputs) != 2 * static_cast<int>(departures)) {
        count_turns(events);
    }
    delivered_ += departures;
    squared_lengths_ -= 2 * left + departures;
    delays_ += departures * slot - arrival_slots;
    digest_ += digest;
    backlog_area_ += backlog();
}

/// `queue_of(cell)` numbers the queue that a cell waits in.
template <class QueueOf>
std::unique_ptr<scoreboard> make_scoreboard(const scoreboard_rules& rules, QueueOf queue_of) {
    class mapped final : public scoreboard {
    public:
        mapped(const scoreboard_rules& given, QueueOf mapping)
            : scoreboard(given), queue_of_(std::move(mapping)) {}
        void check(const slot_events& events) override {
            best_([&](auto /*wide*/) { check_with(events, queue_of_); });
        }

    private:
        QueueOf queue_of_;
        rtl::instruction_set best_;
    };
    return std::make_unique<mapped>(rules, std::move(queue_of));
}

}  // namespace crosspoint::tb
