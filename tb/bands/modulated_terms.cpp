#include "tb/bands/modulated_terms.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "analytical/backlog/distributions.hpp"
#include "analytical/modulated/modulated_fifo.hpp"
#include "analytical/modulated/modulated_group.hpp"
#include "tb/bands/tagged_terms.hpp"
#include "tb/bands/unslotted_terms.hpp"

namespace crosspoint::tb {
namespace {

using analytical::tagged::crossbar_result;

// `delay` is in steps of `period` slots.
crossbar_result solve_shaped_groups(const scenario& subject, const analytical::channel_group& group,
                                    double period) {
    const demand& offered = demand_of(subject);
    const analytical::shaped_line line(arrivals_of(subject).front());
    std::map<std::vector<double>, double> alike;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        std::vector<double> shares;
        for (const analytical::packet_line& each : lines_to(offered, output))
            shares.push_back(std::round(each.share * 1e12) / 1e12);
        std::sort(shares.begin(), shares.end());
        ++alike[shares];
    }
    const double cells = line.load() * static_cast<double>(offered.input_loads.size());
    crossbar_result all;
    double steady = 0;
    for (const auto& [shares, outputs] : alike) {
        const analytical::modulated_queue queue =
            solve_modulated_group(group, line, shares, period);
        std::vector<double> rates = shares;
        for (double& rate : rates) rate *= line.load();
        steady +=
            outputs * solve_batch_group(group, analytical::batch_distribution(rates)).queue_mean;
        all.delay += outputs * queue.queue_mean;
        all.loss += outputs * analytical::total(rates) * queue.loss / cells;
        all.busiest_output = std::max(all.busiest_output, queue.waiting);
    }
    if (all.delay > 0) all.busiest_queue = 1 - std::min(steady / all.delay, all.delay / steady);
    all.delay /= cells * (1 - all.loss);
    all.throughput = line.load() * (1 - all.loss);
    return all;
}

}  // namespace

crossbar_result solve_modulated_outputs(const scenario& subject, double /*load*/) {
    analytical::channel_group group{
        static_cast<int>(subject.optional_integer("channels").value_or(1)),
        subject.optional_integer("buffer")};
    if (!subject.has("interconnect")) return solve_shaped_groups(subject, group, 1);
    // A central VOQ meets each input and its output once a period, and its buffer counts its head.
    const double period = subject.count("ports");
    if (group.buffer) --*group.buffer;
    crossbar_result solved = solve_shaped_groups(subject, group, period);
    solved.delay = period * solved.delay + (period + 1) / 2;
    return solved;
}

// A line never fills so fast a fabric, which then adds what it would to steady traffic.
crossbar_result solve_modulated_sped_up(const scenario& subject, double /*load*/) {
    const double steady = output_queued_delay(demand_of(subject), 1).estimate;
    crossbar_result solved = solve_shaped_groups(subject, {}, 1);
    solved.delay += std::max(0.0, solve_tagged(subject).delay - steady);
    return solved;
}

crossbar_result solve_modulated_inputs(const scenario& subject, double /*load*/) {
    return solve_modulated_fifo({.rates = scaled_rates(demand_of(subject), 1),
                                 .buffer = subject.optional_integer("buffer")},
                                analytical::shaped_line(arrivals_of(subject).front()));
}

}  // namespace crosspoint::tb
