#include "tb/load_balanced/packet_monitor.hpp"

#include <algorithm>
#include <utility>

#include "tb/load_balanced/violation.hpp"
#include "tb/measure/digest.hpp"

namespace crosspoint::tb {

packet_monitor::packet_monitor(unsigned ports, std::shared_ptr<const packet_probe> probe)
    : ports_(ports),
      probe_(std::move(probe)),
      lines_(ports),
      awaited_(ports * ports),
      depths_(ports, 0),
      sums_(sum_count, 0) {}

void packet_monitor::declare(measurement_plan& plan) {
    const std::size_t first = first_sum_ = plan.add_sums(sum_count);
    const double per_port = 1.0 / ports_;
    plan.metrics.insert(
        plan.metrics.end(),
        {{.name = "goodput", .numerator = first + good_cells, .scale = per_port, .ceiling = 1},
         {.name = "packet_delay",
          .numerator = first + packet_wait,
          .denominator = first + good_packets},
         // By Little's law.
         {.name = "resequencing_delay",
          .numerator = first + out_of_order,
          .denominator = first + ordered},
         {.name = "reorder_depth", .numerator = first + out_of_order, .scale = per_port}});
}

void packet_monitor::observe(const slot_events& events) {
    const rtl::reassembly_events& finished = probe_->events();
    held_ += registered_.size();
    for (const rtl::cell_run& packet : finished.delivered) check_delivery(events.slot, packet);
    for (const rtl::cell_run& part : finished.discarded) check_discard(events.slot, part);
    measure(events, finished);
    expect_packets(events);
    registered_ = events.departures;
}

void packet_monitor::check_delivery(std::uint64_t slot, const rtl::cell_run& packet) {
    held_ -= packet.cells;
    digest_ += digest_event(digest_time(~slot, false), packet.first.bits());
    const unsigned flow = flow_of(packet.first);
    if (awaited_.size(flow) == 0 || awaited_.front(flow) != packet.first) {
        return violate(whole_packets_, slot, packet.first,
                       "was delivered, but does not begin the next whole packet");
    }
    rtl::cell_queues::editor awaited(awaited_, 0);
    const rtl::cell first = awaited.pop(flow);
    const rtl::cell last = awaited.pop(flow);
    if (packet.last != last || packet.cells != last.arrival_slot() - first.arrival_slot() + 1) {
        violate(whole_packets_, slot, first, "was delivered with other cells than its packet's");
    }
}

void packet_monitor::check_discard(std::uint64_t slot, const rtl::cell_run& part) {
    held_ -= part.cells;
    digest_ += digest_event(digest_time(~slot, true), part.first.bits());
    const unsigned flow = flow_of(part.first);
    if (awaited_.size(flow) > 0 &&
        awaited_.front(flow).arrival_slot() <= part.last.arrival_slot()) {
        violate(whole_packets_, slot, awaited_.front(flow),
                "begins a whole packet that was passed over");
    }
}

void packet_monitor::measure(const slot_events& events, const rtl::reassembly_events& finished) {
    for (const rtl::cell taken : registered_) ++depths_[taken.output()];
    for (const rtl::cell passed : finished.in_order) --depths_[passed.output()];
    for (const rtl::cell taken : registered_)
        deepest_ = std::max(deepest_, depths_[taken.output()]);
    reordering_ = reordering_ + registered_.size() - finished.in_order.size();
    if (!events.counts) return;
    sums_[out_of_order] += reordering_;
    sums_[ordered] += finished.in_order.size();
    sums_[good_packets] += finished.delivered.size();
    for (const rtl::cell_run& packet : finished.delivered) {
        sums_[good_cells] += packet.cells;
        sums_[packet_wait] += events.slot - packet.last.arrival_slot();
    }
}

void packet_monitor::expect_packets(const slot_events& events) {
    for (const rtl::cell arrived : events.arrivals) {
        if ((arrived.marks() & rtl::cell::first) != 0) lines_[arrived.input()] = {arrived, true};
    }
    for (const rtl::cell dropped : events.drops) lines_[dropped.input()].whole = false;
    rtl::cell_queues::editor awaited(awaited_, 2 * events.arrivals.size());
    for (const rtl::cell arrived : events.arrivals) {
        line& sender = lines_[arrived.input()];
        if ((arrived.marks() & rtl::cell::last) == 0 || !std::exchange(sender.whole, false))
            continue;
        awaited.push(flow_of(arrived), sender.first);
        awaited.push(flow_of(arrived), arrived);
    }
}

void packet_monitor::collect(batch& into) {
    for (std::size_t index = 0; index < sum_count; ++index) {
        into.sums[first_sum_ + index] = static_cast<double>(std::exchange(sums_[index], 0));
    }
}

void packet_monitor::finish(result& measured) {
    invariant conservation{"packet-conservation"};
    if (const std::uint64_t held = probe_->held(); held != held_) {
        conservation.violation = fmt::format(
            "{} cells were read and neither delivered nor discarded, but the outputs hold {}",
            held_, held);
    }
    measured.run->invariants.insert(measured.run->invariants.end(), {whole_packets_, conservation});
    measured.run->digest += digest_;
    measured.figures["reorder_depth_peak"] = deepest_;
}

}  // namespace crosspoint::tb
