#include "tb/slotted/multicast_check.hpp"

#include <algorithm>
#include <deque>
#include <vector>

#include "tb/slotted/port_check.hpp"

namespace crosspoint::tb {
namespace {

class multicast_fifo_check final : public port_check {
public:
    template <class... Names>
    multicast_fifo_check(const rtl::input_queued_parameters& shape, unsigned fanout,
                         const Names&... names)
        : port_check(names...),
          checks_splitting_(sizeof...(names) > fanout_splitting),
          fanout_(fanout),
          buffer_(shape.buffer.value_or(~0U)),
          round_trip_(shape.policy.round_trip),
          inputs_(shape.size.inputs),
          next_free_slot_(shape.size.outputs) {}

    void observe(const slot_events& events) override {
        const port_events& ports = *events.ports;
        follow_arrivals(ports);
        for (const rtl::cell departed : ports.departures) {
            std::vector<rtl::cell>& head = inputs_[departed.input()].head;
            if (std::erase(head, departed) != 1)
                violate(ports.slot, departed, "a copy left that the head did not need", head_first);
            next_free_slot_[departed.output()] = ports.slot + 1;
            if (head.empty())
                inputs_[departed.input()].credits_due.push_back(ports.slot + round_trip_);
        }
        if (!checks_splitting_) return;
        for (const input& own : inputs_) {
            for (const rtl::cell copy : own.head) {
                if (next_free_slot_[copy.output()] <= ports.slot && ports.ready.takes(copy)) {
                    violate(ports.slot, copy, "the head needed the output, which took nothing",
                            fanout_splitting);
                }
            }
        }
    }

private:
    enum : std::size_t { head_first, whole_cells, fanout_splitting };

    struct input {
        std::vector<rtl::cell> head;
        std::deque<rtl::cell> behind;
        std::deque<std::uint64_t> credits_due;
        std::uint32_t claimed = 0;  // Cells, and their credits on the way back.
    };

    // An input brings one cell in a slot at most.
    void follow_arrivals(const port_events& ports) {
        for (input& own : inputs_) {
            for (; !own.credits_due.empty() && own.credits_due.front() <= ports.slot;
                 own.credits_due.pop_front())
                --own.claimed;
        }
        for (const rtl::cell_list* turned_away : {&ports.drops, &ports.refused}) {
            for (const rtl::cell copy : *turned_away) {
                if (inputs_[copy.input()].claimed < buffer_)
                    violate(ports.slot, copy, "turned away, although there was room", whole_cells);
            }
        }
        for (const rtl::cell copy : ports.entered) {
            input& own = inputs_[copy.input()];
            if (own.claimed < buffer_) own.behind.push_back(copy);
            ++surplus_;
        }
        surplus_ -= ports.drops.size();
        for (input& own : inputs_) close_arrivals(own, ports.slot);
        if (surplus_ != 0) {
            violate(whole_cells,
                    fmt::format("slot {}: a FIFO took part of a cell, or more than it holds",
                                ports.slot));
        }
    }

    void close_arrivals(input& own, std::uint64_t slot) {
        if (!own.behind.empty() && own.behind.back().arrival_slot() == slot) {
            ++own.claimed;
            surplus_ -= fanout_;
        }
        if (!own.head.empty() || own.behind.size() < fanout_) return;
        own.head.assign(own.behind.begin(), own.behind.begin() + fanout_);
        own.behind.erase(own.behind.begin(), own.behind.begin() + fanout_);
    }

    bool checks_splitting_;
    unsigned fanout_;
    std::uint32_t buffer_;
    unsigned round_trip_;
    std::vector<input> inputs_;
    std::vector<std::uint64_t> next_free_slot_;  // By output.
    std::int64_t surplus_ = 0;  // Copies that stayed, beyond those of the cells that had room.
};

}  // namespace

std::unique_ptr<slot_observer> make_multicast_fifo_check(const rtl::input_queued_parameters& shape,
                                                         unsigned fanout, bool never_idles) {
    if (!never_idles)
        return std::make_unique<multicast_fifo_check>(shape, fanout, "head-first", "whole-cells");
    return std::make_unique<multicast_fifo_check>(shape, fanout, "head-first", "whole-cells",
                                                  "fanout-splitting");
}

}  // namespace crosspoint::tb
