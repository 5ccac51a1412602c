#include "rtl_models/load_balanced/stages.hpp"

#include <limits>
#include <stdexcept>
#include <utility>

namespace crosspoint::rtl {

void flow_links::admit(const cell_list& arrivals, linked_list& linked) {
    linked.clear();
    linked_cell* next = linked.open(arrivals.size());
    for (const cell arrived : arrivals) {
        cell& latest = latest_[arrived.input() * ports_ + arrived.output()];
        *next++ = {arrived, std::exchange(latest, arrived), arrived.input()};
    }
    linked.close(next);
}

void pattern_counter::choose(matching& setting) const {
    const unsigned ports = pattern_.ports();
    const std::uint16_t* const leads_to = pattern_.in_slot(slot_);
    setting.clear();
    connection* next = setting.open(ports);
    for (unsigned port = 0; port < ports; ++port) *next++ = {port, leads_to[port]};
    setting.close(next);
}

central_queues::central_queues(unsigned ports, buffer_size buffer)
    : ports_(ports),
      capacity_(buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      headers_(ports * ports),
      links_(ports * ports) {
    if (capacity_ == 0) throw std::invalid_argument("a central VOQ must hold at least one cell");
}

void central_queues::read(const matching& setting, linked_list& heads) const {
    for (const connection link : setting) {
        const unsigned queue = link.input * ports_ + link.output;
        if (headers_.size(queue) == 0) continue;
        heads.push_back({headers_.front(queue), links_.front(queue), link.input});
    }
}

void central_queues::overflow(const matching& setting, const linked_list& writes,
                              cell_list& dropped) const {
    for (const linked_cell& write : writes) {
        const unsigned output = write.header.output();
        const bool is_read = setting[write.port].output == output;
        if (!is_read && headers_.size(write.port * ports_ + output) == capacity_) {
            dropped.push_back(write.header);
        }
    }
}

void central_queues::release(const matching& setting, linked_list& heads) {
    cell_queues::editor headers(headers_, 0);
    cell_queues::editor links(links_, 0);
    linked_cell* next = heads.open(setting.size());
    for (const connection link : setting) {
        const unsigned queue = link.input * ports_ + link.output;
        if (headers_.size(queue) > 0) *next++ = {headers.pop(queue), links.pop(queue), link.input};
    }
    heads.close(next);
}

void central_queues::admit(const linked_list& writes, cell_list& dropped) {
    cell_queues::editor headers(headers_, writes.size());
    cell_queues::editor links(links_, writes.size());
    for (const linked_cell& write : writes) {
        const unsigned queue = write.port * ports_ + write.header.output();
        if (headers_.size(queue) == capacity_) {
            dropped.push_back(write.header);
            continue;
        }
        headers.push(queue, write.header);
        links.push(queue, write.previous);
    }
}

}  // namespace crosspoint::rtl
