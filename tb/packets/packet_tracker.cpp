#include "tb/packets/packet_tracker.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "support/either.hpp"
#include "traffic/cell_class.hpp"
#include "traffic/trace/replay.hpp"

namespace crosspoint::tb {

using traffic::cell;

packet_tracker::packet_tracker(rtl::switch_size size, replay_link replay, bool measures,
                               std::unique_ptr<packet_log> log)
    : size_(size),
      replay_(std::move(replay)),
      log_(std::move(log)),
      arriving_(std::size_t{size.inputs} * size.outputs, no_packet_id),
      owners_(size.inputs) {
    if (measures) sums_.emplace();
}

void packet_tracker::declare(measurement_plan& plan) {
    if (sums_) sums_->declare(plan);
}

void packet_tracker::collect(batch& into) {
    if (sums_) sums_->collect(into);
}

void packet_tracker::make_room(std::size_t packets) {
    const std::size_t old_size = packets_.size();
    packets_.resize(old_size + packets);
    unused_.resize(packets_.size());
    for (std::size_t id = packets_.size(); id-- > old_size;)
        unused_[unused_count_++] = static_cast<packet_id>(id);
    // A row that has ended is none of those that `finish` writes.
    if (log_) rows_.resize(packets_.size(), {.ended = 0});
}

template <bool Detailed>
void packet_tracker::arrive(std::uint64_t slot, const traffic::cell_list& cells) {
    using support::either;
    cell_tags::editor owners(owners_);
    open_packet* const packets = packets_.data();
    packet_id* const by_flow = arriving_.data();
    const packet_id* unused = unused_.data() + unused_count_;
    const std::size_t outputs = size_.outputs;
    for (const cell arrived : cells) {
        packet_id& arriving = by_flow[arrived.input() * outputs + arrived.output()];
        const auto begins = either<std::uint32_t>(arriving == no_packet_id, 1, 0);
        const packet_id id = arriving | (unused[-1] & (0 - begins));
        // The next unused packet is made ready, whether or not it is taken.
        packets[unused[-1]] = {static_cast<std::uint32_t>(slot), 1};
        unused -= begins;
        const std::uint32_t is_last = arrived.marks() / cell::last;
        packets[id].awaited += 1 - is_last;
        arriving = id & (is_last - 1);
        owners.put(arrived, id);
        if (Detailed) note_details(slot, arrived, id, begins != 0);
    }
    unused_count_ = unused - unused_.data();
}

void packet_tracker::note_details(std::uint64_t slot, cell arrived, packet_id id, bool begins) {
    if (!begins) {
        if (log_) rows_[id].cells = rows_[id].cells.value_or(0) + 1;
        return;
    }
    const traffic::offered_packet* const recorded =
        replay_ ? &(*replay_)->packet_at(arrived.input()) : nullptr;
    const std::uint64_t offered = recorded != nullptr ? recorded->slot : slot;
    packets_[id].offered = static_cast<std::uint32_t>(offered);
    if (!log_) return;
    rows_[id] = {.number = recorded != nullptr ? recorded->place : ++begun_,
                 .input = arrived.input(),
                 .output = arrived.output(),
                 .traffic_class = traffic::class_of(arrived),
                 .cells = 1,
                 .offered = static_cast<double>(offered),
                 .started = static_cast<double>(slot),
                 .outcome = packet_log::fate::queued};
    if (recorded != nullptr) rows_[id].bytes = recorded->bytes;
}

// The packets that end go straight to the stack of the unused.
inline void packet_tracker::leave(const traffic::cell_list& cells, std::uint32_t mark) {
    cell_tags::editor owners(owners_);
    open_packet* const packets = packets_.data();
    packet_id* freed = unused_.data() + unused_count_;
    // The scoreboard reports a cell that never came. Here it ends nothing.
    packets[no_packet_id].awaited = broken - 1;
    // In a loop of their own the misses of the cache overlap.
    packet_id* const ids = leaving_.open(cells.size());
    std::transform(cells.begin(), cells.end(), ids, [&](cell gone) { return owners.take(gone); });
    for (const packet_id id : std::span(ids, cells.size())) __builtin_prefetch(packets + id);
    for (const packet_id id : std::span(ids, cells.size())) {
        const std::uint32_t awaited = (packets[id].awaited - 1) | mark;
        packets[id].awaited = awaited;
        *freed = id;
        freed += (awaited & ~broken) == 0 ? 1 : 0;
    }
    unused_count_ = freed - unused_.data();
}

inline void packet_tracker::end_packets(std::uint64_t slot, std::size_t first_freed) {
    std::uint64_t whole = 0;
    std::uint64_t latencies = 0;
    for (std::size_t place = first_freed; place < unused_count_; ++place) {
        const open_packet packet = packets_[unused_[place]];
        const std::uint32_t is_whole = 1 - packet.awaited / broken;
        whole += is_whole;
        latencies += (static_cast<std::uint32_t>(slot) - packet.offered) & (0 - is_whole);
    }
    if (sums_) sums_->add(unused_count_ - first_freed, whole, latencies);
}

void packet_tracker::observe(const slot_events& events) {
    const classed_events& cells = *events.classed;
    if (unused_count_ <= cells.arrivals.size()) make_room(cells.arrivals.size() + 1);
    owners_.begin_slot(events.slot);
    const bool is_detailed = replay_ || log_;
    if (is_detailed) arrive<true>(events.slot, cells.arrivals);
    std::size_t first_freed = 0;
    best_([&](auto /*wide*/) {
        if (!is_detailed) arrive<false>(events.slot, cells.arrivals);
        first_freed = unused_count_;
        leave(cells.drops, broken);
        leave(cells.departures, 0);
        end_packets(events.slot, first_freed);
    });
    for (std::size_t place = first_freed; log_ && place < unused_count_; ++place) {
        packet_log::row& row = rows_[unused_[place]];
        row.ended = static_cast<double>(events.slot);
        row.outcome = packets_[unused_[place]].awaited == broken ? packet_log::fate::lost
                                                                 : packet_log::fate::delivered;
        log_->add(row);
    }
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
