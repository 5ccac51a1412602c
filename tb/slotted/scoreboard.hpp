#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/tb/result.hpp>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/tuning.hpp"
#include "tb/slotted/departure_sums.hpp"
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
    [[nodiscard]] std::size_t queues() const { return rules_.queues; }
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
    /// Queues are numbered below `numbers`.
    scoreboard(const scoreboard_rules& rules, std::size_t numbers);

    template <class QueueOf>
    void check_with(const slot_events& events, QueueOf queue_of);

private:
    enum rule { conservation, legal_matching, queue_order, buffer_size, littles_law, rule_count };
    // An account is one word: the arrival slot of the last departure, above the queue's length.
    static constexpr unsigned length_width = 24;
    static constexpr std::uint64_t length_bits = (std::uint64_t{1} << length_width) - 1;

    static constexpr std::size_t most_cached_accounts = 1 << 15;

    // `found` and `left` sum the cells that arrivals found in their queues, and departures left.
    void close_slot(const slot_events& events, std::uint64_t found, std::uint64_t left);
    template <auto PortOf>
    void count_turns(const slot_events& events, std::vector<std::uint64_t>& turns,
                     std::uint64_t limit, std::string_view deed);
    void check_drop(std::uint64_t slot, rtl::cell dropped, std::uint64_t& account);
    [[gnu::cold]] void diagnose(std::uint64_t slot, rtl::cell departed, std::uint64_t account);
    void violate(rule broken, std::string violation);

    scoreboard_rules rules_;
    std::uint64_t longest_queue_;
    rtl::large_table<std::uint64_t> accounts_;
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
    departure_adder add_departures_ = best_departure_adder();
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
    for (const rtl::cell dropped : events.drops) {
        check_drop(events.slot, dropped, accounts[queue_of(dropped)]);
    }

    const std::uint64_t capacity = longest_queue_;
    std::uint64_t left = 0;
    for (const rtl::cell departed : events.departures) {
        std::uint64_t& account = accounts[queue_of(departed)];
        const std::uint64_t remaining = (account - 1) & length_bits;
        const std::uint64_t latest = departed.arrival_slot() << length_width | length_bits;
        if (remaining >= capacity || latest < account) [[unlikely]]
            diagnose(events.slot, departed, account);
        account = latest - length_bits + remaining;
        left += remaining;
    }
    close_slot(events, found, left);
}

/// For `rules.queues` in equal numbers at each input, each for as many adjacent outputs.
std::unique_ptr<scoreboard> make_input_scoreboard(const scoreboard_rules& rules);

/// `queue_of(cell)` numbers the queue that a cell waits in.
template <class QueueOf>
std::unique_ptr<scoreboard> make_scoreboard(const scoreboard_rules& rules, QueueOf queue_of) {
    class mapped final : public scoreboard {
    public:
        mapped(const scoreboard_rules& given, QueueOf mapping)
            : scoreboard(given, given.queues), queue_of_(std::move(mapping)) {}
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
