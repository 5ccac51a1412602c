#include "rtl_models/load_balanced/reassembly.hpp"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

// No predictor can guess whether a cell is in turn, ends a packet or has a follower. So the loops
// here sort cells into lists instead of branching: they write each, and keep it by moving the end.
namespace crosspoint::rtl {
namespace {

using support::either;

constexpr cell no_packet{};

cell_run run_of(cell first, cell last) {
    return {first, last, last.arrival_slot() - first.arrival_slot() + 1};
}

std::int64_t stamp_of(cell header) {
    return static_cast<std::int64_t>(header.arrival_slot());
}

}  // namespace

inline reassembly::time reassembly::flow::missing() const {
    return either(first != no_packet, stamp_of(passed) + 1, stamp_of(awaited));
}

// The tables during one loop, with their addresses in registers.
class reassembly::flow_table {
public:
    explicit flow_table(reassembly& units)
        : row_length_(units.row_length_),
          flows_(units.flows_.data()),
          group_alarms_(units.group_alarms_.data()),
          alarms_(units.alarms_.data()) {}

    [[nodiscard]] flow& of(cell header) const { return flows_[number_of(header)]; }

    void set_alarms(cell header, time missing) const {
        const std::size_t number = number_of(header);
        for (time* alarm : {&group_alarms_[number / group_size], &alarms_[header.output()]})
            *alarm = either(missing < *alarm, missing, *alarm);
    }

private:
    [[nodiscard]] std::size_t number_of(cell header) const {
        return header.output() * row_length_ + header.input();
    }

    std::size_t row_length_;
    flow* flows_;
    time* group_alarms_;
    time* alarms_;
};

reassembly::reassembly(unsigned ports, bool is_cyclic)
    : ports_(ports),
      row_length_((ports + group_size - 1) / group_size * group_size),
      is_cyclic_(is_cyclic),
      flows_(ports * row_length_),
      group_alarms_(flows_.size() / group_size, never),
      alarms_(ports, never),
      depths_(ports),
      horizons_(ports, is_cyclic) {}

void reassembly::clear() {
    std::fill(flows_.begin(), flows_.end(), flow{});
    std::fill(group_alarms_.begin(), group_alarms_.end(), never);
    std::fill(alarms_.begin(), alarms_.end(), never);
    std::fill(depths_.begin(), depths_.end(), 0);
    horizons_ = horizons(ports_, is_cyclic_);
    buffers_ = {};
}

void reassembly::commit(const matching& setting, const linked_list& cells,
                        reassembly_events& events) {
    events.in_order.clear();
    events.delivered.clear();
    events.discarded.clear();
    if (setting.empty()) return;

    best_([&](auto /*wide*/) {
        sort_arrivals(cells, events.in_order);
        buffer_early_cells();
        {
            reorder_buffers::editor buffers(buffers_, 0);
            for (flow* const own : unblocked_) pass_followers(*own, buffers, events.in_order);
        }
        assemble(0, events);
    });
    horizons_.raise(setting);
    best_([&](auto /*wide*/) { answer_alarms(events); });
    for (cell_run& packet : events.delivered)
        packet.cells = packet.last.arrival_slot() - packet.first.arrival_slot() + 1;
}

// Only an arrival can make a flow wait for an earlier cell than before, so the alarms are set here.
inline void reassembly::sort_arrivals(const linked_list& cells, cell_list& in_order) {
    const flow_table flows(*this);
    for (const linked_cell& arrived : cells) {
        __builtin_prefetch(&flows.of(arrived.header));
        horizons_.see(arrived.header.output(), arrived.header.arrival_slot());
    }
    early_.clear();
    unblocked_.clear();
    cell* in_turn = in_order.open(cells.size());
    const linked_cell** early = early_.open(cells.size());
    flow** unblocked = unblocked_.open(cells.size());
    for (const linked_cell& arrived : cells) {
        const cell header = arrived.header;
        flow& own = flows.of(header);
        const auto is_in_turn = either<std::size_t>(arrived.previous == own.passed, 1, 0);
        const auto is_awaited = either<std::size_t>(header == own.awaited, is_in_turn, 0);
        buffers_.prefetch(own.early);
        *in_turn = header;
        in_turn += is_in_turn;
        *early = &arrived;
        early += 1 - is_in_turn;
        *unblocked = &own;
        unblocked += is_awaited;
        flows.set_alarms(header,
                         either(is_in_turn != 0, stamp_of(header) + 1, stamp_of(arrived.previous)));
    }
    in_order.close(in_turn);
    early_.close(early);
    unblocked_.close(unblocked);
}

inline void reassembly::buffer_early_cells() {
    const flow_table flows(*this);
    reorder_buffers::editor buffers(buffers_, early_.size());
    std::uint32_t* const depths = depths_.data();
    for (const linked_cell* const arrived : early_) {
        flow& own = flows.of(arrived->header);
        own.awaited =
            either(arrived->previous.bits() < own.awaited.bits(), arrived->previous, own.awaited);
        ++depths[arrived->header.output()];
        buffers.push(own.early, arrived->header, arrived->previous);
    }
}

// Passes the oldest cell of the buffer, and those that then need wait no longer.
inline void reassembly::pass_followers(flow& own, reorder_buffers::editor& buffers,
                                       cell_list& in_order) {
    const std::uint32_t before = in_order.size();
    reorder_buffers::buffer early = own.early;
    cell passing;
    do {
        passing = buffers.oldest(early).header;
        in_order.push_back(passing);
        buffers.pop(early);
    } while (buffers.oldest(early).previous == passing);
    own.early = early;
    own.awaited = buffers.oldest(early).previous;
    depths_[passing.output()] -= in_order.size() - before;
}

// The cells of `in_order` from that place on. It leaves the lengths of whole packets to `commit`.
inline void reassembly::assemble(std::size_t from, reassembly_events& events) {
    const flow_table flows(*this);
    const std::span<const cell> parts(events.in_order.begin() + from, events.in_order.end());
    cell_run* whole = events.delivered.open(parts.size());
    for (const cell part : parts) {
        flow& own = flows.of(part);
        const bool starts = (part.marks() & cell::first) != 0;
        std::size_t ends = part.marks() / cell::last;
        if (starts == (own.first != no_packet)) [[unlikely]] {
            // An open packet has lost its end, or this cell its beginning.
            events.discarded.push_back(starts ? run_of(own.first, own.passed) : run_of(part, part));
            ends = starts ? ends : 0;
        }
        const cell first = either(starts, part, own.first);
        whole->first = first;
        own.passed = part;
        own.first = either(ends != 0, no_packet, first);
        whole->last = part;
        whole += ends;
    }
    events.delivered.close(whole);
}

inline void reassembly::answer_alarms(reassembly_events& events) {
    const time* const reached = horizons_.values();
    const time* const alarms = alarms_.data();
    for (std::size_t first = 0; first < ports_; first += 64) {
        std::uint64_t ringing = 0;
        for (std::size_t bit = 0; bit < std::min<std::size_t>(64, ports_ - first); ++bit)
            ringing |= (alarms[first + bit] < reached[first + bit] ? std::uint64_t{1} : 0) << bit;
        for (; ringing != 0; ringing &= ringing - 1)
            answer_alarm(static_cast<unsigned>(first) + std::countr_zero(ringing), events);
    }
}

inline void reassembly::answer_alarm(unsigned output, reassembly_events& events) {
    const time horizon = horizons_.values()[output];
    const std::size_t groups = row_length_ / group_size;
    time earliest = never;
    for (std::size_t group = output * groups; group < (output + 1) * groups; ++group) {
        if (group_alarms_[group] < horizon) {
            time alarm = never;
            for (flow& own : std::span<flow, group_size>(&flows_[group * group_size], group_size)) {
                if (own.missing() < horizon) [[unlikely]]
                    stop_waiting(own, horizon, events);
                alarm = std::min(alarm, own.missing());
            }
            group_alarms_[group] = alarm;
        }
        earliest = std::min(earliest, group_alarms_[group]);
    }
    alarms_[output] = earliest;
}

// Gives up on the cells that are missing behind the horizon.
void reassembly::stop_waiting(flow& own, time horizon, reassembly_events& events) {
    reorder_buffers::editor buffers(buffers_, 0);
    do {
        if (own.first != no_packet)
            events.discarded.push_back(run_of(std::exchange(own.first, no_packet), own.passed));
        if (stamp_of(own.awaited) >= horizon) return;
        const std::size_t from = events.in_order.size();
        pass_followers(own, buffers, events.in_order);
        assemble(from, events);
    } while (own.missing() < horizon);
}

std::uint64_t reassembly::held() const {
    std::uint64_t cells = buffers_.held();
    for (const flow& each : flows_) {
        if (each.first != no_packet) cells += run_of(each.first, each.passed).cells;
    }
    return cells;
}

}  // namespace crosspoint::rtl
