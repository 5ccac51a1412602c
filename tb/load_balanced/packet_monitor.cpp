#include "tb/load_balanced/packet_monitor.hpp"

#include <algorithm>
#include <utility>

#include "support/either.hpp"
#include "tb/load_balanced/violation.hpp"
#include "tb/measure/digest.hpp"

namespace crosspoint::tb {
namespace {

std::size_t flow_of(rtl::cell seen, std::size_t ports) {
    return seen.input() * ports + seen.output();
}

}  // namespace

packet_monitor::packet_monitor(unsigned ports, std::shared_ptr<const packet_probe> probe)
    : ports_(ports),
      probe_(std::move(probe)),
      firsts_(ports),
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
    held_ += registered_;
    check_deliveries(events.slot, finished);
    for (const rtl::cell_run& part : finished.discarded) check_discard(events.slot, part);
    measure(events, finished);
    expect_packets(events);
}

void packet_monitor::check_deliveries(std::uint64_t slot, const rtl::reassembly_events& finished) {
    const auto flow_of_run = [ports = ports_](const rtl::cell_run& run) {
        return flow_of(run.first, ports);
    };
    awaited_.prefetch_heads(finished.delivered, flow_of_run);
    rtl::pair_queues::editor awaited(awaited_, 0);
    const std::uint64_t when = digest_time(~slot, false);
    std::uint64_t digest = 0;
    for (const rtl::cell_run& packet : finished.delivered) {
        digest += digest_event(when, packet.first.bits());
        const std::size_t flow = flow_of_run(packet);
        if (awaited_.empty(flow) || awaited_.front(flow).first != packet.first) {
            violate(whole_packets_, slot, packet.first,
                    "was delivered, but does not begin the next whole packet");
            continue;
        }
        const auto [first, last] = awaited.pop(flow);
        if (packet.last != last || packet.cells != last.arrival_slot() - first.arrival_slot() + 1)
            violate(whole_packets_, slot, first,
                    "was delivered with other cells than its packet's");
    }
    digest_ += digest;
}

void packet_monitor::check_discard(std::uint64_t slot, const rtl::cell_run& part) {
    held_ -= part.cells;
    digest_ += digest_event(digest_time(~slot, true), part.first.bits());
    const std::size_t flow = flow_of(part.first, ports_);
    const rtl::cell next_whole = awaited_.front(flow).first;
    if (!awaited_.empty(flow) && next_whole.arrival_slot() <= part.last.arrival_slot())
        violate(whole_packets_, slot, next_whole, "begins a whole packet that was passed over");
}

void packet_monitor::measure(const slot_events& events, const rtl::reassembly_events& finished) {
    for (const rtl::cell passed : finished.in_order) --depths_[passed.output()];
    std::int32_t deepest = deepest_;
    for (const std::int32_t depth : depths_) deepest = std::max(deepest, depth);
    deepest_ = deepest;
    for (const rtl::cell read : events.departures) ++depths_[read.output()];
    reordering_ += std::exchange(registered_, events.departures.size()) - finished.in_order.size();
    std::uint64_t cells = 0;
    std::uint64_t wait = 0;
    for (const rtl::cell_run& packet : finished.delivered) {
        cells += packet.cells;
        wait += events.slot - packet.last.arrival_slot();
    }
    held_ -= cells;
    if (!events.counts) return;
    sums_[out_of_order] += reordering_;
    sums_[ordered] += finished.in_order.size();
    sums_[good_packets] += finished.delivered.size();
    sums_[good_cells] += cells;
    sums_[packet_wait] += wait;
}

void packet_monitor::expect_packets(const slot_events& events) {
    constexpr rtl::cell broken{};
    rtl::cell* const firsts = firsts_.data();
    for (const rtl::cell arrived : events.arrivals) {
        rtl::cell& first = firsts[arrived.input()];
        first = support::either((arrived.marks() & rtl::cell::first) != 0, arrived, first);
    }
    for (const rtl::cell dropped : events.drops) firsts[dropped.input()] = broken;

    whole_.clear();
    rtl::cell* next = whole_.open(events.arrivals.size());
    for (const rtl::cell arrived : events.arrivals) {
        *next = arrived;
        next += (arrived.marks() / rtl::cell::last) &
                (firsts[arrived.input()].bits() != broken.bits() ? 1 : 0);
    }
    whole_.close(next);
    const auto flow_of_cell = [ports = ports_](rtl::cell seen) { return flow_of(seen, ports); };
    awaited_.prefetch_tails(whole_, flow_of_cell);
    rtl::pair_queues::editor awaited(awaited_, whole_.size());
    for (const rtl::cell last : whole_)
        awaited.push(flow_of_cell(last), std::exchange(firsts[last.input()], broken), last);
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
