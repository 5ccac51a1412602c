#pragma once

#include "tb/measure/pair_tally.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::tb {

/// Feeds `result::pairs`.
class pair_monitor final : public slot_observer {
public:
    explicit pair_monitor(rtl::switch_size size) : pairs_(size.inputs, size.outputs) {}

    void declare(measurement_plan& /*plan*/) override {}
    void collect(batch& /*into*/) override {}
    void discard_past() override { pairs_.clear(); }
    void finish(result& measured) override { pairs_.report(measured); }

    void observe(const slot_events& events) override {
        if (!events.counts) return;
        for (const rtl::cell departed : events.departures) {
            const auto delay = static_cast<std::int64_t>(events.slot - departed.arrival_slot());
            pairs_.deliver(departed.input(), departed.output(), static_cast<double>(delay));
        }
        for (const rtl::cell dropped : events.drops) pairs_.lose(dropped.input(), dropped.output());
    }

private:
    pair_tally pairs_;
};

}  // namespace crosspoint::tb
