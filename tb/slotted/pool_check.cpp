#include "tb/slotted/pool_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "tb/slotted/port_check.hpp"

namespace crosspoint::tb {
namespace {

// The order of a slot's arrivals does not show at the ports. But queues only grow during them, and
// the free cells only fall, so whatever turned a cell away still holds when the slot ends.
class pool_check final : public port_check {
public:
    pool_check(const scoreboard& board, const rtl::pool_terms& terms, bool stores_once)
        : port_check("work-conserving", "pool-size", "admission"),
          board_(board),
          terms_(terms),
          stores_once_(stores_once),
          outputs_(board.rules().size.outputs),
          classes_(static_cast<unsigned>(board.queues() / outputs_)),
          kept_(board.queues()),
          lengths_(board.queues()),
          sent_(outputs_) {}

    void observe(const slot_events& events) override {
        const port_events& ports = *events.ports;
        free_ = terms_.capacity() - places_taken(ports);
        if (free_ < 0) [[unlikely]] {
            violate(pool_size, fmt::format("slot {}: {} cells wait in a pool of {}", ports.slot,
                                           terms_.capacity() - free_, terms_.capacity()));
        }
        const bool is_suspect = read_lengths(ports);
        if (is_suspect) [[unlikely]]
            look_for_idle_outputs(ports);
        if (longest_ > terms_.limit() || terms_.policy == rtl::sharing::dynamic)
            check_growth(ports.slot);
        for (const rtl::cell dropped : ports.drops) question(ports.slot, dropped, "dropped");
        // An input's line carries one cell a slot, so with classes another may have had its turn.
        if (classes_ > 1) return;
        for (const rtl::cell refused : ports.refused) question(ports.slot, refused, "refused");
    }

private:
    enum : std::size_t { work_conserving, pool_size, admission };

    [[nodiscard]] unsigned queue_of(rtl::cell seen) const {
        return seen.output() * classes_ + (classes_ > 1 ? traffic::class_of(seen) : 0);
    }

    std::int64_t places_taken(const port_events& ports) {
        if (!stores_once_) return static_cast<std::int64_t>(board_.backlog());
        const auto name_of = [](rtl::cell copy) {
            return rtl::cell(copy.arrival_slot(), copy.input(), 0).bits();
        };
        for (const rtl::cell entered : ports.entered) ++copies_[name_of(entered)];
        for (const rtl::cell_list* gone : {&ports.departures, &ports.drops}) {
            for (const rtl::cell copy : *gone) {
                if (--copies_[name_of(copy)] == 0) copies_.erase(name_of(copy));
            }
        }
        return std::ssize(copies_);
    }

    // Returns whether an output that has cells may have sent none.
    bool read_lengths(const port_events& ports) {
        kept_.swap(lengths_);
        std::uint8_t* const sent = sent_.data();
        std::int32_t* const kept = kept_.data();
        std::int32_t* const lengths = lengths_.data();
        std::fill(sent_.begin(), sent_.end(), 0);
        for (const rtl::cell departed : ports.departures) sent[departed.output()] = 1;
        std::int32_t longest = 0;
        const auto queues = static_cast<unsigned>(lengths_.size());
        for (unsigned queue = 0; queue < queues; ++queue) {
            lengths[queue] = static_cast<std::int32_t>(board_.length(queue));
            longest = std::max(longest, lengths[queue]);
        }
        longest_ = longest;
        if (terms_.policy == rtl::sharing::dynamic) {
            for (const rtl::cell departed : ports.departures)
                kept[queue_of(departed)] = std::max(0, kept[queue_of(departed)] - 1);
        }
        std::int32_t unserved = classes_ > 1 ? 1 : 0;
        for (unsigned output = 0, outputs = outputs_; output < outputs; ++output)
            unserved |= sent[output] == 0 ? lengths[output] : 0;
        return unserved != 0;
    }

    void look_for_idle_outputs(const port_events& ports) {
        for (unsigned output = 0; output < outputs_; ++output) {
            for (unsigned each = 0; sent_[output] == 0 && each < classes_; ++each) {
                if (lengths_[output * classes_ + each] == 0 || !ports.ready.takes(output, each))
                    continue;
                violate(work_conserving, fmt::format("slot {}: output {} had cells and sent none",
                                                     ports.slot, output));
            }
        }
    }

    // The last cell to join a queue saw the most free cells if that queue's cells all came first.
    void check_growth(std::uint64_t slot) {
        const std::int32_t* const kept = kept_.data();
        const std::int32_t* const lengths = lengths_.data();
        const auto queues = static_cast<unsigned>(lengths_.size());
        std::int32_t all_growth = 0;
        for (unsigned queue = 0; queue < queues; ++queue)
            all_growth += lengths[queue] - kept[queue];
        const bool is_dynamic = terms_.policy == rtl::sharing::dynamic;
        const auto threshold = [&](std::int32_t later) {
            return terms_.alpha * static_cast<double>(free_ + 1 + later);
        };
        if (longest_ <= terms_.limit() && longest_ - 1 < threshold(0)) return;
        for (unsigned queue = 0; queue < queues; ++queue) {
            const std::int32_t growth = lengths[queue] - kept[queue];
            const bool passed_threshold =
                is_dynamic && growth > 0 && lengths[queue] - 1 >= threshold(all_growth - growth);
            if (lengths[queue] <= terms_.limit() && !passed_threshold) continue;
            violate(pool_size, fmt::format("slot {}: a queue of output {} grew to {}, past its {}",
                                           slot, queue / classes_, lengths[queue],
                                           passed_threshold ? "threshold" : "limit"));
        }
    }

    void question(std::uint64_t slot, rtl::cell turned_away, std::string_view deed) {
        const std::int32_t length = lengths_[queue_of(turned_away)];
        bool is_right = length >= terms_.limit() || free_ == 0;
        if (terms_.policy == rtl::sharing::dynamic) {
            is_right = is_right || length >= terms_.alpha * static_cast<double>(free_);
        } else if (terms_.policy == rtl::sharing::push_out && !stores_once_) {
            is_right = length >= terms_.limit() || (free_ == 0 && length >= longest_ - 1);
        }
        if (is_right) return;
        violate(
            slot, turned_away,
            fmt::format(
                "{}, although its queue held {}, the longest {}, and {}", deed, length, longest_,
                terms_.cells ? fmt::format("{} cells were free", free_) : "the pool has no limit"),
            admission);
    }

    const scoreboard& board_;
    rtl::pool_terms terms_;
    bool stores_once_;
    unsigned outputs_;
    unsigned classes_;
    std::int64_t free_ = 0;
    std::int32_t longest_ = 0;
    std::vector<std::int32_t> kept_;  // Of the last slot's cells; only for dynamic thresholds.
    std::vector<std::int32_t> lengths_;
    std::vector<std::uint8_t> sent_;
    std::unordered_map<std::uint64_t, std::int32_t> copies_;  // Of each cell in the pool.
};

}  // namespace

std::unique_ptr<slot_observer> make_pool_check(const scoreboard& board,
                                               const rtl::pool_terms& terms, bool stores_once) {
    return std::make_unique<pool_check>(board, terms, stores_once);
}

}  // namespace crosspoint::tb
