#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/tb/result.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/sparse_index.hpp"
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
    /// The capacity of a queue whose sink is not ready, where that is less.
    std::optional<std::uint64_t> stalled_capacity{};
    bool keeps_order = true;
    /// Whether cells carry a class. Order holds within a queue, so classes need queues apart.
    bool has_classes = false;
};

/// The cells that came to queues and went from them in one slot, and the lengths that they met.
struct queue_changes {
    std::uint64_t came = 0;
    std::uint64_t found = 0;  ///< The sum of the lengths before each came.
    std::uint64_t went = 0;
    std::uint64_t left = 0;  ///< The sum of the lengths after each went.
};

/// The capacity of a queue that must never drop.
inline constexpr std::uint64_t unlimited_capacity = ~std::uint64_t{0};

/// Keeps its own account of every queue from the ports of the switch alone. A queue is any set of
/// flows that the switch keeps in order, whatever it has inside. It checks:
///   conservation    only cells that arrived leave, and none disappears;
///   legal-matching  no input or output carries more than it can in a slot;
///   queue-order     cells leave a queue in the order in which they came;
///   buffer-size     a cell is dropped exactly when its queue is full;
///   littles-law     the area under the backlog equals the time that cells spent in the switch.
class scoreboard {
public:
    virtual ~scoreboard() = default;

    virtual void check(const port_events& events) = 0;

    [[nodiscard]] const scoreboard_rules& rules() const { return rules_; }
    [[nodiscard]] std::size_t queues() const { return rules_.queues; }
    /// The number of a cell's queue, which is below `numbers`. Some numbers may be unused.
    [[nodiscard]] virtual std::size_t queue_of(rtl::cell seen) const = 0;
    [[nodiscard]] std::size_t numbers() const { return numbers_; }
    [[nodiscard]] std::uint64_t length(std::size_t queue) const {
        return accounts_[index_ ? index_->find(queue) : queue] & length_bits;
    }
    /// Adds each queue to the element of `counts` for its length, if there is one.
    void count_lengths(std::vector<double>& counts) const;
    /// Cells in the switch.
    [[nodiscard]] std::uint64_t backlog() const { return entered_ - delivered_ - lost_; }
    /// Of the latest slot.
    [[nodiscard]] const queue_changes& changes() const { return changes_; }
    /// The longest that any queue was at the end of a slot, since `restart_peak`.
    [[nodiscard]] std::uint64_t peak() const { return peak_; }
    void restart_peak();
    [[nodiscard]] bool broken() const { return broken_; }

    /// Compares the accounts with what the switch holds after `slots`, if that is known, and adds
    /// the counts and the invariants to the record. Without `held` there is no `littles-law`.
    void audit(std::uint64_t slots, std::optional<rtl::inventory> held, run_record& record);

protected:
    enum rule { conservation, legal_matching, queue_order, buffer_size, littles_law, rule_count };

    /// Queues are numbered below `numbers`. With an `index`, an account forgets its last departure
    /// when its queue empties, so that an older cell which leaves later is left to `littles-law`.
    scoreboard(const scoreboard_rules& rules, std::size_t numbers,
               std::optional<rtl::sparse_index> index = {});

    /// `Sparse` is whether there is an index.
    template <bool Sparse = false, class QueueOf>
    void check_with(const port_events& events, QueueOf number_of);
    void violate(rule broken, std::uint64_t slot, rtl::cell concerned, std::string_view problem);

private:
    // An account is one word: the arrival slot of the last departure, above the queue's length.
    static constexpr unsigned length_width = 24;
    static constexpr std::uint64_t length_bits = (std::uint64_t{1} << length_width) - 1;

    static constexpr std::size_t most_cached_accounts = 1 << 15;

    void close_account_if(bool is_empty, std::size_t place) {
        accounts_[place] &= std::uint64_t{is_empty} - 1;
        index_->give_back_if(is_empty, place);
    }
    void close_slot(const port_events& events);
    template <auto PortOf>
    void count_turns(const port_events& events, std::vector<std::uint64_t>& turns,
                     std::uint64_t limit, std::string_view deed);
    void check_drop(const port_events& events, rtl::cell dropped, std::uint64_t& account);
    [[gnu::cold]] void diagnose(std::uint64_t slot, rtl::cell departed, std::uint64_t account);
    void violate(rule broken, std::string violation);

    scoreboard_rules rules_;
    std::uint64_t longest_queue_;
    std::size_t numbers_;
    std::optional<rtl::sparse_index> index_;
    rtl::large_table<std::uint64_t> accounts_;
    // A port's turns in slot t are numbered from t times its limit, so they need no clearing.
    std::vector<std::uint64_t> input_turns_;
    std::vector<std::uint64_t> output_turns_;
    std::uint64_t entered_ = 0;
    std::uint64_t delivered_ = 0;
    std::uint64_t lost_ = 0;
    queue_changes changes_;
    std::uint64_t peak_ = 0;
    std::uint64_t backlog_area_ = 0;
    std::uint64_t delays_ = 0;
    std::array<std::string, rule_count> violations_;
    bool broken_ = false;
    departure_adder add_departures_ = best_departure_adder();
};

template <bool Sparse, class QueueOf>
void scoreboard::check_with(const port_events& events, QueueOf number_of) {
    std::uint64_t* const accounts = accounts_.data();
    const auto place_of = [&](rtl::cell seen) -> std::size_t {
        return Sparse ? index_->find(number_of(seen)) : number_of(seen);
    };
    const std::uint32_t* places = nullptr;
    if constexpr (Sparse) {
        places = index_->claim_each(events.entered, number_of, accounts, [](std::uint64_t account) {
            return (account & length_bits) == 0;
        });
    } else if (numbers_ > most_cached_accounts) {
        for (const rtl::cell_list* cells : {&events.entered, &events.departures}) {
            for (const rtl::cell seen : *cells) __builtin_prefetch(accounts + number_of(seen));
        }
    }
    std::uint64_t found = 0;
    std::uint64_t may_be_peak = 0;  // Its top bit is set once a length is not below the peak.
    const std::uint64_t below_peak = peak_ - 1;
    for (const rtl::cell arrived : events.entered) {
        const std::size_t place = Sparse ? *places++ : number_of(arrived);
        const std::uint64_t before = accounts[place]++ & length_bits;
        found += before;
        may_be_peak |= below_peak - before;
    }
    std::uint64_t left = 0;
    for (const rtl::cell dropped : events.drops) {
        const std::size_t place = place_of(dropped);
        const bool had_one = (accounts[place] & length_bits) == 1;
        check_drop(events, dropped, accounts[place]);
        left += accounts[place] & length_bits;
        if constexpr (Sparse) close_account_if(had_one, place);
    }

    const std::uint64_t capacity = longest_queue_;
    if constexpr (Sparse) places = index_->find_each(events.departures, number_of, accounts);
    for (const rtl::cell departed : events.departures) {
        const std::size_t place = Sparse ? *places++ : number_of(departed);
        const std::uint64_t account = accounts[place];
        const std::uint64_t remaining = (account - 1) & length_bits;
        const std::uint64_t latest = departed.arrival_slot() << length_width | length_bits;
        if (remaining >= capacity || latest < account) [[unlikely]]
            diagnose(events.slot, departed, account);
        accounts[place] = latest - length_bits + remaining;
        left += remaining;
        if constexpr (Sparse) close_account_if(remaining == 0, place);
    }
    if (may_be_peak >> 63 != 0 && peak_ < capacity) {
        for (const rtl::cell arrived : events.entered)
            peak_ = std::max(peak_, accounts[place_of(arrived)] & length_bits);
    }
    changes_ = {events.entered.size(), found, events.departures.size() + events.drops.size(), left};
    close_slot(events);
}

/// For `rules.queues` in equal numbers at each input, each for as many adjacent outputs.
std::unique_ptr<scoreboard> make_input_scoreboard(const scoreboard_rules& rules);

/// Has a queue for each input, output and class, and also keeps every cell that is in the switch.
/// It is slower, but needs no `held` to see a cell that was altered, repeated or skipped. It sets
/// `rules.queues` and `rules.has_classes` itself.
std::unique_ptr<scoreboard> make_flow_scoreboard(scoreboard_rules rules, unsigned classes = 1);

/// `queue_of(cell)` numbers the queue that a cell waits in.
template <class QueueOf>
std::unique_ptr<scoreboard> make_scoreboard(const scoreboard_rules& rules, QueueOf queue_of) {
    class mapped final : public scoreboard {
    public:
        mapped(const scoreboard_rules& given, QueueOf mapping)
            : scoreboard(given, given.queues), queue_of_(std::move(mapping)) {}
        void check(const port_events& events) override {
            best_([&](auto /*wide*/) { check_with(events, queue_of_); });
        }
        [[nodiscard]] std::size_t queue_of(rtl::cell seen) const override {
            return queue_of_(seen);
        }

    private:
        QueueOf queue_of_;
        rtl::instruction_set best_;
    };
    return std::make_unique<mapped>(rules, std::move(queue_of));
}

}  // namespace crosspoint::tb
