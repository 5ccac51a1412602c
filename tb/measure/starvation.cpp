#include "tb/measure/starvation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace crosspoint::tb {
namespace {

struct watched_queue {
    std::size_t part;
    unsigned input;
    std::optional<unsigned> output;
};

std::vector<watched_queue> queues_under(const service_duty& duty, const flow_history& history) {
    std::vector<watched_queue> queues;
    for (unsigned input = 0; input < history.inputs(); ++input) {
        if (!duty.has_queue_for_each_flow || !history.has_flows()) {
            queues.push_back({flow_history::of_input(input), input, std::nullopt});
            continue;
        }
        for (unsigned output = 0; output < history.outputs(); ++output) {
            queues.push_back({history.of_flow(input, output), input, output});
        }
    }
    return queues;
}

// Where all other queues keep emptying and its ports have time to spare, a queue is often the only
// one that asks for them. A few cells may be waiting for company, unless none is to come.
bool is_refused_without_a_rival(const flow_history& history, std::size_t first,
                                const watched_queue& queue, const flow_history::tally& others) {
    constexpr double most_busy = 0.9;
    constexpr double many_cells = 100;
    const auto has_time = [&](std::size_t port) {
        return history.total(port, first).delivered < most_busy * history.time(first);
    };
    const double offered = history.total(queue.part, first).offered;
    if (offered + others.offered + others.delivered == 0) return true;
    return queue.output && offered >= many_cells && others.delivered >= 0.99 * others.offered &&
           has_time(flow_history::of_input(queue.input)) &&
           has_time(history.of_output(*queue.output));
}

}  // namespace

std::optional<std::string> find_starved_queue(const flow_history& history,
                                              const service_duty& duty) {
    const std::size_t first = history.stretches().size() / 2;
    const double time = history.time(first);
    if (time <= duty.longest_wait) return std::nullopt;
    std::vector<watched_queue> unserved;
    flow_history::tally others;
    for (const watched_queue& queue : queues_under(duty, history)) {
        const flow_history::tally later = history.total(queue.part, first);
        const bool held_cells = history.total(queue.part).rise() > later.rise();
        if (held_cells && later.delivered == 0) {
            unserved.push_back(queue);
        } else {
            others += later;
        }
    }
    const auto starved = std::find_if(unserved.begin(), unserved.end(), [&](const auto& queue) {
        return duty.is_promised || is_refused_without_a_rival(history, first, queue, others);
    });
    if (starved == unserved.end()) return std::nullopt;
    return fmt::format("input {}{}: its queue held cells for {:.0f} slots and was never served{}",
                       starved->input,
                       starved->output ? fmt::format(" to output {}", *starved->output) : "", time,
                       duty.is_promised ? "" : ", although its ports were free");
}

}  // namespace crosspoint::tb
