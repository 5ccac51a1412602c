#include "rtl_models/load_balanced/reassembly.hpp"

#include <algorithm>
#include <bit>
#include <span>

namespace crosspoint::rtl {
namespace {

constexpr cell no_packet{};
constexpr unsigned most_cached_ports = 64;

// Returns the least of the tree, once `leaf` has this value.
template <unsigned Levels>
std::uint64_t set_leaf(std::uint64_t* tree, std::size_t leaf, std::uint64_t value) {
    if constexpr (Levels == 0) {
        return value;
    } else {
        tree[leaf] = value;
        return set_leaf<Levels - 1>(tree, leaf / 2, std::min(value, tree[leaf ^ 1]));
    }
}

cell_run run_of(cell first, cell last) {
    return {first, last, last.arrival_slot() - first.arrival_slot() + 1};
}

// A cache line between the trees keeps their roots from competing for one set of the cache.
std::size_t tree_length(unsigned leaves) {
    return 2 * leaves + 8;
}

}  // namespace

reassembly::reassembly(unsigned ports)
    : ports_(ports),
      row_length_((ports + group_size - 1) / group_size * group_size),
      leaves_(std::bit_ceil(ports)),
      outputs_(ports) {
    clear();
}

void reassembly::clear() {
    slot_ = 0;
    flows_.assign(ports_ * row_length_, {});
    group_alarms_.assign(flows_.size() / group_size, never);
    std::fill(outputs_.begin(), outputs_.end(), output_state{});
    buffers_ = {};
    oldest_.assign(ports_ * tree_length(leaves_), never);
    for (unsigned output = 0; output < ports_; ++output) {
        std::uint64_t* const tree = &oldest_[output * tree_length(leaves_)];
        std::fill_n(tree + leaves_, ports_, 0);
        for (unsigned node = leaves_ - 1; node > 0; --node)
            tree[node] = std::min(tree[2 * node], tree[2 * node + 1]);
    }
}

void reassembly::commit(const matching& setting, const linked_list& cells,
                        reassembly_events& events) {
    events.in_order.clear();
    events.delivered.clear();
    events.discarded.clear();
    if (setting.empty()) return;

    if (ports_ > most_cached_ports) prefetch(setting, cells);
    best_([&](auto /*wide*/) {
        receive(cells, events);
        raise_horizons<0>(setting, events);
    });
}

void reassembly::prefetch(const matching& setting, const linked_list& cells) const {
    for (const linked_cell& arrived : cells) {
        __builtin_prefetch(&flows_[flow_of(arrived)]);
        __builtin_prefetch(&group_alarms_[flow_of(arrived) / group_size]);
    }
    for (const connection link : setting)
        __builtin_prefetch(&oldest_[link.output * tree_length(leaves_) + leaves_ + link.input]);
    for (const linked_cell& arrived : cells) buffers_.prefetch(flows_[flow_of(arrived)].early);
    for (const linked_cell& arrived : cells) buffers_.prefetch_heir(flows_[flow_of(arrived)].early);
}

void reassembly::receive(const linked_list& cells, reassembly_events& events) {
    reorder_buffers::editor buffers(buffers_, cells.size());
    for (const linked_cell& arrived : cells) {
        const std::size_t number = flow_of(arrived);
        flow& own = flows_[number];
        output_state& output = outputs_[arrived.port];
        output.seen = arrived.header.arrival_slot() + 1;
        std::uint64_t missing = 0;
        if (arrived.previous == own.passed) {
            assemble(own, arrived.header, events);
            pass_followers(own, output, buffers, events);
            missing = own.missing;
        } else {
            buffers.push(own.early, arrived.header, arrived.previous);
            ++output.depth;
            missing = own.missing = std::min(own.missing, arrived.previous.arrival_slot());
        }
        group_alarms_[number / group_size] = std::min(group_alarms_[number / group_size], missing);
        output.alarm = std::min(output.alarm, missing);
    }
}

// Passes the cells that need wait no longer, and notes which cell is missing then.
inline void reassembly::pass_followers(flow& own, output_state& output,
                                       reorder_buffers::editor& buffers,
                                       reassembly_events& events) {
    for (; buffers.oldest(own.early).previous == own.passed; --output.depth) {
        assemble(own, buffers.oldest(own.early).header, events);
        buffers.pop(own.early);
    }
    own.missing =
        support::either(own.first.bits() != no_packet.bits(), own.passed.arrival_slot() + 1,
                        buffers.oldest(own.early).previous.arrival_slot());
}

// Without an open packet, a cell that starts none has lost its beginning.
inline void reassembly::assemble(flow& into, cell part, reassembly_events& events) {
    events.in_order.push_back(part);
    const bool starts = (part.marks() & cell::first) != 0;
    if (starts == (into.first.bits() != no_packet.bits())) [[unlikely]] {
        discard(into, events);
        if (!starts) {
            events.discarded.push_back(run_of(part, part));
            into.passed = part;
            return;
        }
    }
    into.passed = part;
    into.first = support::either(starts, part, into.first);
    if ((part.marks() & cell::last) != 0)
        events.delivered.push_back(run_of(std::exchange(into.first, no_packet), part));
}

void reassembly::discard(flow& from, reassembly_events& events) {
    if (from.first != no_packet)
        events.discarded.push_back(run_of(std::exchange(from.first, no_packet), from.passed));
}

template <unsigned Levels>
void reassembly::raise_horizons(const matching& setting, reassembly_events& events) {
    constexpr unsigned leaves = 1U << Levels;
    if constexpr (leaves < traffic::max_ports) {
        if (leaves < leaves_) return raise_horizons<Levels + 1>(setting, events);
    }
    const std::uint64_t next_slot = ++slot_;
    output_state* const outputs = outputs_.data();
    std::uint64_t* const trees = oldest_.data();
    for (const connection link : setting) {
        output_state& output = outputs[link.output];
        output.horizon =
            set_leaf<Levels>(trees + link.output * tree_length(leaves), leaves + link.input,
                             std::exchange(output.seen, next_slot));
        if (output.alarm < output.horizon) [[unlikely]]
            answer_alarm(link.output, events);
    }
}

[[gnu::noinline]] void reassembly::answer_alarm(unsigned output, reassembly_events& events) {
    output_state& rung = outputs_[output];
    const std::uint64_t horizon = rung.horizon;
    const std::size_t groups = row_length_ / group_size;
    std::uint64_t earliest = never;
    for (std::size_t group = output * groups; group < (output + 1) * groups; ++group) {
        if (group_alarms_[group] < horizon) {
            std::uint64_t alarm = never;
            for (flow& own : std::span<flow, group_size>(&flows_[group * group_size], group_size)) {
                if (own.missing < horizon) [[unlikely]]
                    stop_waiting(own, rung, events);
                alarm = std::min(alarm, own.missing);
            }
            group_alarms_[group] = alarm;
        }
        earliest = std::min(earliest, group_alarms_[group]);
    }
    rung.alarm = earliest;
}

// Gives up on the cells that are missing behind the horizon.
[[gnu::noinline]] void reassembly::stop_waiting(flow& own, output_state& output,
                                                reassembly_events& events) {
    reorder_buffers::editor buffers(buffers_, 0);
    do {
        discard(own, events);
        const cell awaited = buffers.oldest(own.early).previous;
        if (awaited.arrival_slot() < output.horizon) own.passed = awaited;
        pass_followers(own, output, buffers, events);
    } while (own.missing < output.horizon);
}

std::uint64_t reassembly::held() const {
    std::uint64_t cells = buffers_.held();
    for (const flow& each : flows_) {
        if (each.first != no_packet) cells += run_of(each.first, each.passed).cells;
    }
    return cells;
}

}  // namespace crosspoint::rtl
