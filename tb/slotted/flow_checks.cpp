#include "tb/slotted/flow_checks.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "tb/scenario/flow_control.hpp"
#include "tb/slotted/port_check.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::tb {
namespace {

class lossless_check final : public port_check {
public:
    lossless_check() : port_check("lossless") {}

    void observe(const slot_events& events) override {
        for (const rtl::cell dropped : events.drops)
            violate(events.slot, dropped, "a cell was dropped under backpressure");
    }
};

class sink_check final : public port_check {
public:
    explicit sink_check(const scoreboard& board) : port_check("sink-ready"), board_(board) {}

    void observe(const slot_events& events) override {
        const port_events& ports = *events.ports;
        for (const rtl::cell departed : ports.departures) {
            if (!ports.ready.takes(departed))
                violate(events.slot, departed, "a cell left, although its sink was not ready");
        }
        const std::optional<std::uint64_t> most = board_.rules().stalled_capacity;
        if (!most) return;
        for (const rtl::cell entered : ports.entered) {
            if (board_.length(board_.queue_of(entered)) > *most)
                violate(events.slot, entered, "its queue kept more than its buffer");
        }
    }

private:
    const scoreboard& board_;
};

class credit_check final : public port_check {
public:
    credit_check(const scoreboard& board, std::uint64_t buffer, unsigned round_trip)
        : port_check("credits"),
          board_(board),
          buffer_(buffer),
          round_trip_(round_trip),
          claimed_(board.numbers()),
          latest_entry_(board.rules().size.inputs) {}

    void observe(const slot_events& events) override {
        const port_events& ports = *events.ports;
        for (; !returning_.empty() && returning_.front().slot <= events.slot;
             returning_.pop_front())
            --claimed_[returning_.front().queue];
        for (const rtl::cell entered : ports.entered) {
            if (++claimed_[board_.queue_of(entered)] > places(entered, ports.ready))
                violate(events.slot, entered, "a cell entered without a credit");
            latest_entry_[entered.input()] = {events.slot + 1, entered};
        }
        for (const rtl::cell refused : ports.refused) {
            // An input's line carries one cell a slot, so another class may have had its turn.
            const auto [next_slot, entered] = latest_entry_[refused.input()];
            if (next_slot == events.slot + 1 && entered.arrival_slot() < refused.arrival_slot())
                continue;
            if (claimed_[board_.queue_of(refused)] < places(refused, ports.ready))
                violate(events.slot, refused, "a cell was refused, although a credit was due");
        }
        for (const rtl::cell departed : ports.departures)
            returning_.push_back({events.slot + round_trip_, board_.queue_of(departed)});
    }

private:
    struct credit {
        std::uint64_t slot;
        std::size_t queue;
    };

    // An output queue has room beyond its buffer for the cells that leave in the same slot.
    [[nodiscard]] std::uint64_t places(rtl::cell offer, const rtl::readiness& ready) const {
        return ready.takes(offer) ? board_.rules().capacity.value_or(buffer_) : buffer_;
    }

    const scoreboard& board_;
    std::uint64_t buffer_;
    unsigned round_trip_;
    std::vector<std::uint32_t> claimed_;  // By queue: its cells, and its credits on their way.
    std::deque<credit> returning_;
    std::vector<std::pair<std::uint64_t, rtl::cell>> latest_entry_;  // By input.
};

std::function<void(rtl::readiness&)> random_stalls(const scenario& subject) {
    return
        [takes = traffic::coin{output_ready_of(subject)},
         streams = traffic::port_streams(subject.integer("seed"), "sink",
                                         subject.count("outputs"))](rtl::readiness& ready) mutable {
            for (unsigned output = streams.size(); output-- > 0;) {
                if (!takes(streams[output])) ready.stall(output);
            }
        };
}

}  // namespace

rtl::admission admission_of(const scenario& subject) {
    return {.refuses = has_backpressure(subject), .round_trip = round_trip_of(subject)};
}

void check_sinks(slotted_design& design) {
    design.observers.push_back(std::make_unique<sink_check>(*design.board));
}

void add_flow_control(slotted_design& design, const scenario& subject) {
    if (has_backpressure(subject)) {
        // Unlimited queues never refuse, so saturated traffic can keep those full instead.
        const bool fills_queues = subject.is("traffic", "saturated") && !subject.has("buffer") &&
                                  design.has_unlimited_buffers;
        design.refuses = design.refuses || !fills_queues;
        design.observers.push_back(std::make_unique<lossless_check>());
    }
    if (has_stalls(subject) && !design.stall_sinks) design.stall_sinks = random_stalls(subject);
    if (design.stall_sinks) check_sinks(design);
    // A queue that waits no longer empties in every frame.
    if (design.refuses || design.stall_sinks) {
        design.needs.frames_to_settle =
            std::max(design.needs.frames_to_settle, source_needs{}.frames_to_settle);
    }
}

void check_credits(slotted_design& design, const scenario& subject) {
    if (!has_backpressure(subject) || !subject.has("buffer")) return;
    design.observers.push_back(std::make_unique<credit_check>(
        *design.board, subject.count("buffer"), round_trip_of(subject)));
}

}  // namespace crosspoint::tb
