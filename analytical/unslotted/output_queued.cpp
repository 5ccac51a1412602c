#include <crosspoint/analytical/unslotted.hpp>

#include <algorithm>

#include "analytical/unslotted/input_queue.hpp"
#include "analytical/unslotted/layout.hpp"

namespace crosspoint::analytical {
namespace {

using namespace unslotted;

packet_arrivals arrivals_at(const layout& fabric, std::size_t output) {
    std::vector<double> flows = mean_rates(fabric.inputs);
    double total = 0;
    for (std::size_t input = 0; input < flows.size(); ++input) {
        flows[input] *= fabric.routing[input][output];
        total += flows[input];
    }
    if (total == 0) return {};
    const auto main_sender = std::max_element(flows.begin(), flows.end()) - flows.begin();
    packet_arrivals arrivals = fabric.inputs[main_sender];
    const double scale = total / arrivals.mean_rate();
    arrivals.poisson_rate *= scale;
    for (auto& burst : arrivals.bursts) burst.rate *= scale;
    return arrivals;
}

}  // namespace

unslotted_solution solve_output_queued_packets(const unslotted_switch& fabric) {
    const layout checked(fabric);
    unslotted_solution solution{{}, {}, unslotted_model::paper, !checked.has_bursts()};
    solution.inputs.resize(checked.outputs);
    std::vector<double> offered(checked.outputs);
    const auto alike = checked.alike_outputs();
    // A comparison gets the time of one step of the switch's own solution.
    const double repeats = usual_steps * static_cast<double>(alike.size());
    for (const auto& group : alike) {
        const packet_arrivals arrivals = arrivals_at(checked, group.front());
        const head_time line({{checked.line_rates[group.front()], {1}}}, 1, checked.order);
        const queue_solution queue = exact_queue(arrivals, line, checked.buffer, repeats);
        for (const std::size_t output : group) {
            solution.inputs[output] = queue.metrics;
            offered[output] = arrivals.mean_rate();
        }
    }
    solution.overall = pool(solution.inputs, offered);
    solution.overall.throughput *= checked.outputs / static_cast<double>(checked.inputs.size());
    return solution;
}

}  // namespace crosspoint::analytical
