#include "tb/packets/ordered_packets.hpp"

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/tuning.hpp"
#include "tb/packets/cell_tags.hpp"
#include "traffic/cell_class.hpp"
#include "traffic/trace/replay.hpp"

namespace crosspoint::tb {
namespace {

using traffic::cell;

std::uint64_t ends_packet(cell seen) {
    return seen.marks() / cell::last;
}

class summing_packet_monitor : public slot_observer {
public:
    void declare(measurement_plan& plan) final { sums_.declare(plan); }
    void collect(batch& into) final { sums_.collect(into); }

protected:
    packet_sums sums_;
    rtl::instruction_set best_;
};

// A packet's cells are offered back to back, so its latency is the delay of its last cell, plus a
// slot for each other one.
class lossless_packet_monitor final : public summing_packet_monitor {
public:
    void observe(const slot_events& events) override {
        best_([&](auto /*wide*/) {
            std::uint64_t packets = 0;
            std::uint64_t arrivals = 0;
            for (const cell departed : events.departures) {
                packets += ends_packet(departed);
                arrivals += departed.arrival_slot() & (0 - ends_packet(departed));
            }
            sums_.add(packets, packets,
                      packets * events.slot - arrivals + events.departures.size() - packets);
        });
    }
};

// A packet is whole if its cells depart with arrival slots that follow one another.
class ordered_packet_monitor final : public summing_packet_monitor {
public:
    ordered_packet_monitor(rtl::switch_size size, unsigned classes, replay_link replay)
        : size_(size),
          flows_(std::size_t{size.inputs} * size.outputs * classes),
          replay_(std::move(replay)),
          waits_(size.inputs) {}

    void observe(const slot_events& events) override {
        const classed_events& cells = *events.classed;
        best_([&](auto /*wide*/) {
            if (!replay_) return add_departures<false>(events.slot, cells.departures);
            note_waits(events.slot, cells);
            add_departures<true>(events.slot, cells.departures);
        });
        for (const cell dropped : cells.drops) sums_.add(ends_packet(dropped), 0, 0);
    }

private:
    // Slots modulo 2^32.
    struct flow {
        std::uint32_t next;     // The arrival slot that continues a whole packet.
        std::uint32_t offered;  // Of that packet.
    };

    void note_waits(std::uint64_t slot, const classed_events& cells) {
        cell* const firsts = firsts_.open(cells.arrivals.size());
        cell* end = firsts;
        for (const cell arrived : cells.arrivals) {
            *end = arrived;
            end += arrived.marks() & cell::first;
        }
        waits_.begin_slot(slot);
        cell_tags::editor waits(waits_);
        for (const cell* first = firsts; first != end; ++first) {
            const std::uint64_t offered = (*replay_)->packet_at(first->input()).slot;
            waits.put(*first, static_cast<cell_tag>(slot - offered));
        }
        for (const cell dropped : cells.drops) cell_tags::editor(waits_).take(dropped);
    }

    template <bool MayHaveWaited>
    void add_departures(std::uint64_t slot, const traffic::cell_list& departures) {
        cell_tags::editor waits(waits_);
        flow* const flows = flows_.data();
        const rtl::switch_size size = size_;
        std::uint64_t ended = 0;
        std::uint64_t whole = 0;
        std::uint64_t latencies = 0;
        for (const cell departed : departures) {
            flow& own = flows[(traffic::class_of(departed) * size.inputs + departed.input()) *
                                  size.outputs +
                              departed.output()];
            const auto arrival = static_cast<std::uint32_t>(departed.arrival_slot());
            const std::uint32_t is_first = departed.marks() & cell::first;
            const std::uint32_t wait = MayHaveWaited ? waits.take(departed) : 0;
            const std::uint32_t is_intact = is_first | (own.next == arrival ? 1 : 0);
            own.next = arrival + is_intact;
            own.offered += (arrival - wait - own.offered) & (0 - is_first);
            const std::uint64_t completes = ends_packet(departed) & is_intact;
            ended += ends_packet(departed);
            whole += completes;
            latencies += (static_cast<std::uint32_t>(slot) - own.offered) & (0 - completes);
        }
        sums_.add(ended, whole, latencies);
    }

    rtl::switch_size size_;
    rtl::large_table<flow> flows_;
    replay_link replay_;
    traffic::cell_list firsts_;
    cell_tags waits_;  // For its line, by a packet's first cell.
};

}  // namespace

std::unique_ptr<slot_observer> make_lossless_packet_monitor() {
    return std::make_unique<lossless_packet_monitor>();
}

std::unique_ptr<slot_observer> make_ordered_packet_monitor(rtl::switch_size size, unsigned classes,
                                                           replay_link replay) {
    return std::make_unique<ordered_packet_monitor>(size, classes, std::move(replay));
}

}  // namespace crosspoint::tb
