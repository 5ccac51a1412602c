#include "tb/slotted/source_queues.hpp"

#include <utility>

namespace crosspoint::tb {

const rtl::cell_list& source_queues::offer(std::uint64_t slot, const rtl::cell_list& arrivals) {
    lines_.join(arrivals);
    return lines_.offer(slot);
}

void source_queues::settle(const rtl::slot_outcome& outcome, bool counts) {
    entered_.clear();
    originals_.clear();
    lines_.settle(outcome.refused, entered_, originals_);
    waiting_ = lines_.size();
    for (std::uint32_t index = 0; index < entered_.size(); ++index) {
        const std::uint64_t waited =
            entered_[index].arrival_slot() - originals_[index].arrival_slot();
        if (waited > 0) delayed_.put(entered_[index], originals_[index]);
        waits_ += counts ? waited : 0;
    }
    entries_ += counts ? entered_.size() : 0;
    restore(outcome.departures, departures_);
    restore(outcome.drops, drops_);
}

void source_queues::restore(const rtl::cell_list& cells, rtl::cell_list& originals) {
    originals = cells;
    if (delayed_.size() == 0) return;
    for (rtl::cell& each : originals) each = delayed_.take(each).value_or(each);
}

void source_queues::declare(measurement_plan& plan) {
    const std::size_t first = first_sum_.emplace(plan.add_sums(2));
    plan.metrics.push_back({.name = "source_wait", .numerator = first, .denominator = first + 1});
}

void source_queues::collect(batch& into) {
    if (!first_sum_) return;
    into.sums[*first_sum_] = static_cast<double>(std::exchange(waits_, 0));
    into.sums[*first_sum_ + 1] = static_cast<double>(std::exchange(entries_, 0));
}

}  // namespace crosspoint::tb
