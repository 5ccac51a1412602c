#include "analytical/load_balanced/meetings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <crosspoint/analytical/errors.hpp>
#include <stdexcept>

namespace crosspoint::analytical {
namespace {

using table = std::vector<std::vector<int>>;

void require_permutations(const table& crossbar, std::size_t ports) {
    for (std::size_t slot = 0; slot < crossbar.size(); ++slot) {
        std::vector<bool> reached(ports, false);
        for (const int to : crossbar[slot]) {
            if (to >= 0 && to < std::ssize(reached)) reached[to] = true;
        }
        if (crossbar[slot].size() != ports ||
            std::count(reached.begin(), reached.end(), false) > 0) {
            throw std::invalid_argument(fmt::format(
                "the connections of slot {} are no permutation of {} ports", slot, ports));
        }
    }
}

/// The slot in which `from` is connected to `to`, at [from][to] or else at [to][from].
table meeting_slots(const table& crossbar, std::size_t ports, bool by_destination) {
    require_permutations(crossbar, ports);
    table slots(ports, std::vector<int>(ports, -1));
    bool once_each = crossbar.size() == ports;
    for (int slot = 0; once_each && slot < std::ssize(crossbar); ++slot) {
        for (std::size_t from = 0; from < ports; ++from) {
            const int to = crossbar[slot][from];
            int& meeting = by_destination ? slots[to][from] : slots[from][to];
            once_each = once_each && meeting < 0;
            meeting = slot;
        }
    }
    if (!once_each) {
        throw solver_error(
            "the load-balanced switch is solved only for patterns in which each port meets each "
            "central stage once a period");
    }
    return slots;
}

/// Whether every port meets the stages as the first does, but for a shift in time.
bool is_cyclic(const table& slots) {
    const auto ports = static_cast<int>(slots.size());
    return std::all_of(slots.begin(), slots.end(), [&](const std::vector<int>& own) {
        const int shift = own[0] - slots[0][0] + ports;
        return std::equal(own.begin(), own.end(), slots[0].begin(),
                          [&](int slot, int first) { return slot == (first + shift) % ports; });
    });
}

}  // namespace

meetings::meetings(const load_balanced_switch& fabric)
    : writes_(meeting_slots(fabric.first_stage, fabric.inputs.size(), false)),
      reads_(meeting_slots(fabric.second_stage, fabric.inputs.size(), true)),
      is_cyclic_(is_cyclic(writes_) && is_cyclic(reads_)) {}

write_orders meetings::orders(const output_traffic& traffic, std::size_t stages) const {
    write_orders orders(stages);
    for (std::size_t stage = 0; stage < stages; ++stage) {
        std::vector<write_turn>& turns = orders[stage];
        turns.reserve(traffic.senders.size());
        for (const std::size_t input : traffic.senders)
            turns.push_back({position(input, stage, traffic.output), turns.size()});
        std::stable_sort(turns.begin(), turns.end(),
                         [](write_turn a, write_turn b) { return a.position < b.position; });
    }
    return orders;
}

}  // namespace crosspoint::analytical
