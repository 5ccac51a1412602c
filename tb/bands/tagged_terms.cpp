#include "tb/bands/tagged_terms.hpp"

#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/pim.hpp>

#include <algorithm>
#include <cmath>
#include <string>

#include "analytical/crossbar/islip_frame.hpp"
#include "analytical/unslotted/any_lengths.hpp"
#include "tb/bands/unslotted_terms.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/sources/packet_traffic.hpp"

namespace crosspoint::tb {
namespace {

namespace tagged = analytical::tagged;

bool is_maximum_matching(const scenario& subject) {
    return subject.is("scheduler", "lpf") ||
           (subject.has("scheduler") && subject.text("scheduler").starts_with("maximum"));
}

tagged::crossbar crossbar_at(const scenario& subject, double load) {
    using enum tagged::matching_rule;
    // So many rounds leave a matching of 128 ports as good as maximal.
    constexpr int maximal = 8;
    tagged::crossbar fabric{.rates = scaled_rates(demand_of(subject), load),
                            .packet_length = geometric_length_of(subject).value_or(1),
                            .buffer = subject.optional_integer("buffer"),
                            .rounds = maximal};
    if (subject.has("queues")) {
        fabric.queues = static_cast<int>(subject.count("queues"));
        if (subject.is("contention", "restricted")) fabric.rule = outputs_first;
    } else if (subject.has("scheduler")) {
        const std::string& name = subject.text("scheduler");
        fabric.queues = static_cast<int>(subject.count("outputs"));
        fabric.rule = is_maximum_matching(subject)                  ? maximum
                      : name == "drrm" || name == "pim-input-first" ? inputs_first
                                                                    : outputs_first;
        if (subject.has("iterations"))
            fabric.rounds = std::min(maximal, static_cast<int>(subject.count("iterations")));
    }
    return fabric;
}

// For uniform single cells, the models that follow a port's whole backlog are the closer.
tagged::crossbar_result solve_closest(const scenario& subject, const tagged::crossbar& fabric) {
    tagged::crossbar_result solved = solve_crossbar(fabric);
    if (!has_backlog_model(subject)) return solved;
    const auto inputs = static_cast<int>(fabric.rates.size());
    const auto outputs = static_cast<int>(fabric.rates.front().size());
    const double load = std::min(1.0, fabric.rates[0][0] * outputs);
    try {
        const analytical::input_queue_result closer =
            fabric.rule == tagged::matching_rule::none
                ? analytical::solve_bifurcated(
                      {inputs, outputs, fabric.queues, load, fabric.buffer})
                : analytical::solve_pim({{inputs, outputs, fabric.rounds,
                                          fabric.rule == tagged::matching_rule::inputs_first},
                                         load,
                                         fabric.buffer});
        return {true,           closer.throughput,    closer.delay,
                closer.loss,    solved.busiest_queue, solved.busiest_output,
                closer.residual};
    } catch (const analytical::unstable&) {
        solved.stable = false;
        return solved;
    }
}

// A request is answered after L cycles, and a refused cell asks again in the next. So the switch is
// L + 1 switches that take turns, each with its share of every packet and buffer.
tagged::crossbar_result solve_pipelined(const scenario& subject, double load) {
    const double turns = subject.has("latency") ? subject.count("latency") + 1 : 1;
    tagged::crossbar fabric = crossbar_at(subject, load);
    fabric.packet_length = 1 + (fabric.packet_length - 1) / turns;
    if (fabric.buffer) {
        fabric.buffer =
            std::max<std::int64_t>(1, std::llround(static_cast<double>(*fabric.buffer) / turns));
    }
    tagged::crossbar_result solved = solve_closest(subject, fabric);
    solved.delay = turns * (solved.delay + 1) - 1;
    return solved;
}

// Cells wait as in an output-queued switch, and also for what the fabric adds at its own pace.
tagged::crossbar_result solve_sped_up(const scenario& subject, double load) {
    const double speedup = subject.real("speedup");
    tagged::crossbar fabric = crossbar_at(subject, load / speedup);
    tagged::crossbar_result solved = solve_crossbar(fabric);
    solved.throughput *= speedup;
    demand passed = demand_of(subject);
    for (double& each : passed.input_loads) each *= load * (1 - solved.loss);
    try {
        const double lines = output_queued_delay(passed, fabric.packet_length).estimate;
        for (double& each : passed.input_loads) each /= speedup;
        const double counted = output_queued_delay(passed, fabric.packet_length).estimate;
        const double added = std::max(0.0, solved.delay - counted) / speedup;
        // A busy line hides it, as the longer of two exponential waits hides the shorter.
        const double busy = passed.mean_load() * speedup;
        solved.delay = lines + added * (1 - (added > 0 ? busy * lines / (lines + added) : 0));
    } catch (const analytical::unstable&) {
        solved.stable = false;
    }
    return solved;
}

}  // namespace

std::vector<std::vector<double>> scaled_rates(const demand& offered, double factor) {
    std::vector<std::vector<double>> rates(offered.input_loads.size());
    for (unsigned input = 0; input < rates.size(); ++input) {
        for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
            rates[input].push_back(factor * offered.input_loads[input] *
                                   offered.destinations.share(input, output));
        }
    }
    return rates;
}

std::optional<double> geometric_length_of(const scenario& subject) {
    if (is_bernoulli(subject)) return 1;
    if (!subject.is("traffic", "packets")) return std::nullopt;
    const demand& offered = demand_of(subject);
    if (offered.packet_lengths.size() > 1 || !offered.lengths_are_geometric()) return std::nullopt;
    return offered.packet_lengths.front();
}

bool has_backlog_model(const scenario& subject) {
    return is_bernoulli(subject) && demand_of(subject).is_uniform() && !has_speedup(subject) &&
           !is_maximum_matching(subject) && !subject.is("contention", "restricted");
}

std::vector<analytical::packet_line> lines_to(const demand& offered, unsigned output) {
    std::vector<analytical::packet_line> lines;
    for (unsigned input = 0; input < offered.input_loads.size(); ++input)
        lines.push_back({offered.input_loads[input], offered.destinations.share(input, output)});
    return lines;
}

analytical::bracketed_mean output_queued_delay(const demand& offered, double packet_length) {
    const double carried = offered.mean_load() * static_cast<double>(offered.input_loads.size());
    analytical::bracketed_mean delay;
    for (unsigned output = 0; carried > 0 && output < offered.output_loads.size(); ++output) {
        const auto queue = analytical::bursty_queue_mean(lines_to(offered, output), packet_length);
        delay.least += queue.least / carried;
        delay.estimate += queue.estimate / carried;
        delay.most += queue.most / carried;
    }
    return delay;
}

tagged::crossbar_result solve_tagged(const scenario& subject, double load) {
    return has_speedup(subject) ? solve_sped_up(subject, load) : solve_pipelined(subject, load);
}

tagged::crossbar_result solve_frame(const scenario& subject, double load) {
    return analytical::solve_islip_frame(static_cast<int>(subject.count("ports")),
                                         load * demand_of(subject).mean_load(),
                                         subject.optional_integer("buffer"));
}

tagged::crossbar_result solve_mean_values(const scenario& subject, double load) {
    const double pace = subject.real("speedup") * subject.reals("output-rates").front();
    const traffic::packet_lengths lengths = lengths_of(subject);
    std::optional<analytical::packet_arrivals> bursts;
    if (subject.is("traffic", "self-similar")) {
        bursts = arrivals_of(subject).front();
        for (analytical::interrupted_poisson& each : bursts->bursts) {
            each.on_to_off /= pace;
            each.off_to_on /= pace;
        }
    }
    tagged::crossbar_result solved = analytical::unslotted::solve_any_lengths(
        {scaled_rates(demand_of(subject), load / pace),
         subject.count("planes"),
         subject.optional_integer("buffer"),
         {lengths.moment(2), lengths.moment(3), lengths.is_exponential()},
         bursts});
    solved.throughput *= pace;
    solved.delay /= pace;
    return solved;
}

}  // namespace crosspoint::tb
