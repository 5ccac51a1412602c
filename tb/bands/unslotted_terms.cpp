#include "tb/bands/unslotted_terms.hpp"

#include <cmath>

#include "analytical/unslotted/layout.hpp"
#include "tb/sources/demand.hpp"
#include "tb/sources/self_similar_traffic.hpp"
#include "tb/unslotted/switch_config.hpp"

namespace crosspoint::tb {

using analytical::unslotted_model;
using analytical::unslotted_switch;

std::string title_of(unslotted_model model) {
    switch (model) {
        case unslotted_model::paper:
            return "Manjunath's virtual queues";
        case unslotted_model::finite_sources:
            return "finite-source outputs";
        case unslotted_model::whole_chain:
            return "Markov chain of the whole switch";
        default:
            return "closed network";
    }
}

std::vector<analytical::packet_arrivals> arrivals_of(const scenario& subject) {
    std::vector<analytical::packet_arrivals> inputs;
    for (const traffic::mmpp& process : fitted_inputs(subject)) {
        inputs.push_back({process.poisson_rate});
        for (const auto& [rate, on_to_off, off_to_on] : process.sources)
            inputs.back().bursts.push_back({rate, on_to_off, off_to_on});
    }
    return inputs;
}

unslotted_switch unslotted_switch_of(const scenario& subject) {
    const rtl::packet_switch_config config = packet_switch_of(subject);
    const demand& offered = demand_of(subject);
    using enum analytical::output_order;
    unslotted_switch fabric{.inputs = {},
                            .outputs = config.outputs,
                            .line_rates = config.line_rates,
                            .planes = config.planes,
                            .speedup = config.speedup,
                            .buffer = config.buffer,
                            .order = config.order == rtl::grant_order::random ? random
                                     : config.order == rtl::grant_order::round_robin
                                         ? round_robin
                                         : first_blocked};
    for (unsigned input = 0; input < config.inputs; ++input) {
        fabric.inputs.push_back({offered.input_loads[input]});
        std::vector<double>& row = fabric.routing.emplace_back();
        for (unsigned output = 0; output < config.outputs; ++output)
            row.push_back(offered.destinations.share(input, output));
    }
    if (subject.is("traffic", "self-similar")) fabric.inputs = arrivals_of(subject);
    return fabric;
}

std::map<std::string, double> modelled_values(const unslotted_switch& fabric,
                                              const analytical::unslotted_metrics& solved) {
    std::map<std::string, double> values{{"delay", solved.delay},
                                         {"blocking_delay", solved.blocking_delay},
                                         {"queue_mean", solved.queue_mean}};
    if (fabric.buffer) values.insert({{"throughput", solved.throughput}, {"loss", solved.loss}});
    for (const auto& [name, value] : {std::pair{"queue_variance", solved.queue_variance},
                                      {"delay_second_moment", solved.delay_second_moment},
                                      {"blocking_second_moment", solved.blocking_second_moment}}) {
        if (value) values[name] = *value;
    }
    return values;
}

// If the loads are in the proportions of the saturation throughputs, all inputs saturate together.
headroom headroom_of(const unslotted_switch& fabric, unslotted_model model) {
    const auto saturated = solve_unslotted_saturation(fabric, model);
    const double first = saturated.inputs[0] / fabric.inputs[0].mean_rate();
    for (std::size_t input = 0; input < fabric.inputs.size(); ++input) {
        if (!(std::abs(first * fabric.inputs[input].mean_rate() / saturated.inputs[input] - 1) <
              1e-9))
            return {unslotted_headroom(fabric, model),
                    !analytical::unslotted::layout(fabric).can_block()};
    }
    return {first, saturated.exact};
}

}  // namespace crosspoint::tb
