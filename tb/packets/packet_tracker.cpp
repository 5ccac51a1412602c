#include "tb/packets/packet_tracker.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "traffic/cell_class.hpp"
#include "traffic/trace/replay.hpp"

namespace crosspoint::tb {

using traffic::cell;

packet_tracker::packet_tracker(rtl::switch_size size, replay_link replay, bool measures,
                               std::unique_ptr<packet_log> log)
    : size_(size),
      replay_(std::move(replay)),
      log_(std::move(log)),
      arriving_(std::size_t{size.inputs} * size.outputs, none),
      // A cell of a load-balanced switch waits a few times as many slots as there are ports.
      ring_(std::clamp<std::size_t>(std::bit_ceil(8 * arriving_.size()), 1U << 12, 1U << 20)) {
    if (measures) sums_.emplace();
}

void packet_tracker::declare(measurement_plan& plan) {
    if (sums_) sums_->declare(plan);
}

void packet_tracker::collect(batch& into) {
    if (sums_) sums_->collect(into);
}

inline packet_tracker::recent_cell& packet_tracker::place_of(cell header) {
    return ring_[(header.arrival_slot() * size_.inputs + header.input()) & (ring_.size() - 1)];
}

packet_tracker::packet_id packet_tracker::begin_packet(std::uint64_t slot, cell first) {
    if (unused_.empty()) {
        unused_.push_back(static_cast<packet_id>(packets_.size()));
        packets_.emplace_back();
        if (log_) rows_.emplace_back();
    }
    const packet_id id = unused_.back();
    unused_.pop_back();
    const traffic::offered_packet* const recorded =
        replay_ ? &(*replay_)->packet_at(first.input()) : nullptr;
    packets_[id] = {.offered = recorded != nullptr ? recorded->slot : slot, .awaited = 1};
    if (!log_) return id;
    rows_[id] = {.number = recorded != nullptr ? recorded->place : ++begun_,
                 .input = first.input(),
                 .output = first.output(),
                 .traffic_class = traffic::class_of(first),
                 .cells = 0,
                 .offered = static_cast<double>(packets_[id].offered),
                 .started = static_cast<double>(slot),
                 .outcome = packet_log::fate::queued};
    if (recorded != nullptr) rows_[id].bytes = recorded->bytes;
    return id;
}

inline void packet_tracker::arrive(std::uint64_t slot, cell arrived) {
    packet_id& arriving = arriving_[arrived.input() * size_.outputs + arrived.output()];
    const packet_id id = arriving == none ? begin_packet(slot, arrived) : arriving;
    const std::uint32_t is_last = arrived.marks() / cell::last;
    packets_[id].awaited += 1 - is_last;
    arriving = id | (0 - is_last);  // `none` after the last.
    if (log_) rows_[id].cells = rows_[id].cells.value_or(0) + 1;
    recent_cell& place = place_of(arrived);
    if (place.packet != none) lingering_.put(place.header, place.packet);
    place = {arrived, id};
}

inline void packet_tracker::depart(std::uint64_t slot, cell gone, bool was_dropped) {
    recent_cell& place = place_of(gone);
    const packet_id id = place.header == gone && place.packet != none
                             ? std::exchange(place.packet, none)
                             : lingering_.take(gone).value_or(none);
    if (id == none) return;  // The scoreboard reports a cell that never came.
    open_packet& packet = packets_[id];
    packet.is_broken = packet.is_broken || was_dropped;
    if (--packet.awaited > 0) return;
    unused_.push_back(id);
    if (sums_)
        sums_->add(1, packet.is_broken ? 0 : 1, packet.is_broken ? 0 : slot - packet.offered);
    if (!log_) return;
    rows_[id].ended = static_cast<double>(slot);
    rows_[id].outcome = packet.is_broken ? packet_log::fate::lost : packet_log::fate::delivered;
    log_->add(rows_[id]);
}

void packet_tracker::observe(const slot_events& events) {
    const classed_events& cells = *events.classed;
    for (const cell arrived : cells.arrivals) arrive(events.slot, arrived);
    for (const cell dropped : cells.drops) depart(events.slot, dropped, true);
    for (const cell departed : cells.departures) depart(events.slot, departed, false);
}

void packet_tracker::finish(result& /*measured*/) {
    if (!log_) return;
    std::erase_if(rows_, [](const packet_log::row& row) { return row.ended.has_value(); });
    std::sort(rows_.begin(), rows_.end(),
              [](const auto& one, const auto& other) { return one.number < other.number; });
    for (const packet_log::row& row : rows_) log_->add(row);
    log_->commit();
}

}  // namespace crosspoint::tb
