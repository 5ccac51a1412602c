#include "rtl_models/load_balanced/reassembly.hpp"

#include <algorithm>

namespace crosspoint::rtl {
namespace {

constexpr auto is_younger = [](const linked_cell& left, const linked_cell& right) {
    return left.header.arrival_slot() > right.header.arrival_slot();
};

void discard(cell_run& open, reassembly_events& events) {
    if (open.cells > 0) events.discarded.push_back(std::exchange(open, {}));
}

/// The horizon at which a cell's predecessor can no longer come.
std::uint64_t patience_for(const linked_cell& early) {
    return early.previous.arrival_slot() + 1;
}

/// The horizon at which the next cell of a packet can no longer come.
std::uint64_t patience_for(const cell_run& open) {
    return open.last.arrival_slot() + 2;
}

}  // namespace

reassembly::reassembly(unsigned ports)
    : ports_(ports),
      flows_(ports * ports),
      oldest_(2 * ports * ports, 0),
      alarms_(ports),
      depths_(ports, 0),
      seen_(ports) {}

void reassembly::commit(const matching& setting, const linked_list& cells,
                        reassembly_events& events) {
    events.in_order.clear();
    events.delivered.clear();
    events.discarded.clear();
    if (setting.empty()) return;

    std::fill(seen_.begin(), seen_.end(), slot_++);
    for (const linked_cell& arrived : cells) {
        receive(arrived, events);
        seen_[arrived.port] = arrived.header.arrival_slot() + 1;
    }
    for (const connection link : setting) {
        const unsigned output = link.output;
        raise_horizon(output, link.input, seen_[output]);
        alarm_queue& alarms = alarms_[output];
        while (!alarms.empty() && alarms.top().first <= horizon(output)) {
            const auto [due, input] = alarms.top();
            alarms.pop();
            flow& waiting = flows_[output * ports_ + input];
            if (waiting.alarm != due) continue;
            waiting.alarm = never;
            settle(input, output, events);
        }
    }
}

void reassembly::raise_horizon(unsigned output, unsigned stage, std::uint64_t oldest_possible) {
    std::uint64_t* const tree = &oldest_[2 * ports_ * output];
    unsigned node = ports_ + stage;
    tree[node] = oldest_possible;
    for (; node > 1; node /= 2) {
        oldest_possible = std::min(oldest_possible, tree[node ^ 1U]);
        tree[node / 2] = oldest_possible;
    }
}

void reassembly::receive(const linked_cell& arrived, reassembly_events& events) {
    const unsigned input = arrived.header.input();
    flow& own = flows_[arrived.port * ports_ + input];
    if (arrived.previous == own.passed) {
        assemble(own, arrived, events);
    } else {
        own.early.push_back(arrived);
        std::push_heap(own.early.begin(), own.early.end(), is_younger);
        ++depths_[arrived.port];
    }
    settle(input, arrived.port, events);
}

void reassembly::settle(unsigned input, unsigned output, reassembly_events& events) {
    flow& own = flows_[output * ports_ + input];
    const std::uint64_t now = horizon(output);
    while (!own.early.empty()) {
        const linked_cell next = own.early.front();
        if (next.previous != own.passed && now < patience_for(next)) break;
        std::pop_heap(own.early.begin(), own.early.end(), is_younger);
        own.early.pop_back();
        --depths_[output];
        assemble(own, next, events);
    }
    if (now >= patience_for(own.open)) discard(own.open, events);

    const std::uint64_t due = own.open.cells > 0  ? patience_for(own.open)
                              : own.early.empty() ? never
                                                  : patience_for(own.early.front());
    if (due < own.alarm) {
        own.alarm = due;
        alarms_[output].emplace(due, input);
    }
}

void reassembly::assemble(flow& into, const linked_cell& next, reassembly_events& events) {
    const cell part = next.header;
    const bool starts = (part.marks() & cell::first) != 0;
    const bool continues = !starts && into.open.cells > 0 && next.previous == into.passed;
    into.passed = part;
    events.in_order.push_back(part);
    if (!continues) {
        discard(into.open, events);
        into.open.first = part;
    }
    into.open.last = part;
    ++into.open.cells;
    if (!starts && !continues) {
        discard(into.open, events);
    } else if ((part.marks() & cell::last) != 0) {
        events.delivered.push_back(std::exchange(into.open, {}));
    }
}

std::uint64_t reassembly::held() const {
    std::uint64_t cells = 0;
    for (const flow& each : flows_) cells += each.open.cells + each.early.size();
    return cells;
}

}  // namespace crosspoint::rtl
