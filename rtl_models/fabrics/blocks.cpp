#include "rtl_models/fabrics/blocks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace crosspoint::rtl {

void visit_depths(const input_queues& queues, const level_visitor& visit) {
    const unsigned each = queues.queues_per_input();
    for (unsigned queue = 0; queue < queues.storage().count(); ++queue) {
        visit(fmt::format("depth.input_{}.queue_{}", queue / each, queue % each),
              queues.storage().size(queue));
    }
}

void visit_depths(const output_groups& groups, const level_visitor& visit) {
    for (unsigned group = 0; group < groups.storage().count(); ++group)
        visit(fmt::format("depth.output_{}", group), groups.storage().size(group));
}

scheduling_stage::scheduling_stage(std::unique_ptr<scheduler> matcher, switch_size size)
    : scheduler_(std::move(matcher)) {
    request_matrix none(size);
    if (scheduler_->reads_queues()) none.queues.resize(std::size_t{size.inputs} * size.outputs);
    matching idle;
    match(none, idle);
}

// NOLINTBEGIN(readability-convert-member-functions-to-static)

void grant_filter::filter(const matching& granted, const readiness& ready, matching& kept) const {
    kept.close(std::copy_if(granted.begin(), granted.end(), kept.open(granted.size()),
                            [&](connection made) { return ready.takes(made.output); }));
}

void crossbar_stage::route(const cell_list& cells, const matching& setting,
                           cell_list& routed) const {
    const std::uint32_t lanes = std::min(setting.size(), cells.size());
    cell* next = routed.open(lanes);
    for (std::uint32_t lane = 0; lane < lanes; ++lane) {
        const cell sent = cells[lane];
        *next++ = cell(sent.arrival_slot(), sent.input(), setting[lane].output, sent.marks());
    }
    routed.close(next);
}

// NOLINTEND(readability-convert-member-functions-to-static)

void output_stage::measure_room(const readiness& ready, room_list& room) const {
    for (unsigned group = 0; group < groups_.storage().count(); ++group) {
        const std::uint64_t capacity = groups_.capacity() - (ready.takes(group) ? 0 : channels_);
        room.push_back(static_cast<std::uint32_t>(capacity - groups_.storage().size(group)));
    }
}

void faster_core::run(const cell_list& arrivals, const room_list& room, cell_list& crossed,
                      cell_list& drops) {
    const cell_list none;
    const unsigned cycles = cycles_.start_slot(room);
    for (unsigned cycle = 0; cycle < cycles; ++cycle) {
        const slot_outcome outcome = core_->run_slot(cycle == 0 ? arrivals : none, cycles_.ready());
        cycles_.end_cycle(outcome.departures);
        crossed.append(outcome.departures);
        drops.append(outcome.drops);
    }
}

}  // namespace crosspoint::rtl
