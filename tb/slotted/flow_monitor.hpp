#pragma once

#include <memory>
#include <optional>

#include "tb/measure/flow_history.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Feeds the plan's `flows` while they are watched.
class flow_monitor final : public slot_observer {
public:
    flow_monitor(unsigned inputs, unsigned outputs, std::optional<service_duty> duty)
        : flows_(std::make_shared<flow_history>(inputs, outputs)), duty_(duty) {}

    void declare(measurement_plan& plan) override {
        plan.flows = flows_;
        plan.duty = duty_;
    }
    void collect(batch& /*into*/) override {}

    void observe(const slot_events& events) override {
        if (!flows_->is_watched()) return;
        for (const traffic::cell seen : events.arrivals) flows_->offer(seen.input(), seen.output());
        for (const traffic::cell seen : events.drops) flows_->lose(seen.input(), seen.output());
        for (const traffic::cell seen : events.departures) {
            const auto delay = static_cast<std::int64_t>(events.slot - seen.arrival_slot());
            flows_->deliver(seen.input(), seen.output(), static_cast<double>(delay));
        }
    }

private:
    std::shared_ptr<flow_history> flows_;
    std::optional<service_duty> duty_;
};

}  // namespace crosspoint::tb
