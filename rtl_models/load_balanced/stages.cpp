#include "rtl_models/load_balanced/stages.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

namespace crosspoint::rtl {

void flow_links::admit(const cell_list& arrivals, linked_list& linked) {
    const std::size_t ports = ports_;
    cell* const latest = latest_.data();
    linked.clear();
    linked_cell* next = linked.open(arrivals.size());
    for (const cell arrived : arrivals) {
        const cell previous =
            std::exchange(latest[arrived.input() * ports + arrived.output()], arrived);
        set_linked(*next++, arrived, previous, arrived.input());
    }
    linked.close(next);
}

void pattern_counter::choose(matching& setting) const {
    const unsigned ports = pattern_.ports();
    const std::uint16_t* const leads_to = connections();
    if (setting.size() != ports) {
        setting.clear();
        for (unsigned port = 0; port < ports; ++port) setting.push_back({port, 0});
    }
    connection* const links = setting.begin();
#pragma GCC unroll 4
    for (std::size_t port = 0; port < ports; ++port) links[port].output = leads_to[port];
}

central_counters::central_counters(unsigned ports, buffer_size buffer)
    : ports_(ports),
      capacity_(buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      lengths_(ports * ports, 0) {
    if (capacity_ == 0) throw std::invalid_argument("a central VOQ must hold at least one cell");
}

void central_counters::clear() {
    std::fill(lengths_.begin(), lengths_.end(), 0);
}

central_queues::central_queues(unsigned ports, buffer_size buffer)
    : counters_(ports, buffer), cells_(ports * ports) {}

void central_queues::read(const matching& setting, linked_list& heads) const {
    const voq_numbering queue_of = counters_.numbering();
    cells_.prefetch_heads(setting, queue_of);
    linked_cell* next = heads.open(setting.size());
    for (const connection link : setting) {
        const std::size_t queue = queue_of(link);
        const auto [header, previous] = cells_.front(queue);
        *next = {header, previous, link.input};
        next += counters_.lengths()[queue] > 0 ? 1 : 0;
    }
    heads.close(next);
}

void central_queues::overflow(const matching& setting, const linked_list& writes,
                              cell_list& dropped) const {
    for (const linked_cell& write : writes) {
        const unsigned output = write.header.output();
        if (counters_.lengths()[counters_.numbering()(write)] == counters_.capacity() &&
            (write.port >= setting.size() || setting[write.port].output != output)) {
            dropped.push_back(write.header);
        }
    }
}

void central_queues::release(const matching& setting, linked_list& heads) {
    const voq_numbering queue_of = counters_.numbering();
    cells_.prefetch_heads(setting, queue_of);
    // Listing the queues that have a cell first saves a branch that follows the traffic.
    connection* const busy = busy_.open(setting.size());
    connection* last = busy;
    for (const connection link : setting) {
        *last = link;
        last += counters_.read(queue_of(link));
    }
    linked_cell* next = heads.open(setting.size());
    pair_queues::editor cells(cells_, 0);
    for (const connection* link = busy; link != last; ++link) {
        const pair_queues::item head = cells.pop(queue_of(*link));
        set_linked(*next++, head.first, head.second, link->input);
    }
    heads.close(next);
}

void central_queues::admit(const linked_list& writes, cell_list& dropped) {
    const voq_numbering queue_of = counters_.numbering();
    cells_.prefetch_tails(writes, queue_of);
    pair_queues::editor cells(cells_, writes.size());
    for (const linked_cell& write : writes) {
        const std::size_t queue = queue_of(write);
        if (counters_.write(queue)) [[likely]] {
            cells.push(queue, write.header, write.previous);
        } else {
            dropped.push_back(write.header);
        }
    }
}

void central_queues::clear() {
    counters_.clear();
    cells_ = pair_queues(counters_.lengths().size());
}

inventory central_queues::held() const {
    inventory total;
    cells_.for_each([&](pair_queues::item held) {
        total = total + inventory{1, held.first.arrival_slot()};
    });
    return total;
}

}  // namespace crosspoint::rtl
