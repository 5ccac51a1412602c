#include "tb/sources/packet_traffic.hpp"

#include <stdexcept>

#include "tb/scenario/derived_values.hpp"
#include "tb/sources/demand.hpp"
#include "tb/sources/self_similar_traffic.hpp"
#include "tb/sources/trace_traffic.hpp"
#include "traffic/self_similar/mmpp_arrivals.hpp"
#include "traffic/trace/trace_reader.hpp"
#include "traffic/trace/trace_summary.hpp"

namespace crosspoint::tb {
namespace {

struct recorded_lengths {
    traffic::packet_lengths lengths{};
    std::vector<std::string> warnings{};
};

recorded_lengths read_lengths(const scenario& subject) {
    recorded_lengths read;
    traffic::trace_reader reader(subject.text("lengths-from"),
                                 [&](const std::string& text) { read.warnings.push_back(text); });
    std::vector<traffic::packet_lengths::part> mix;
    const traffic::trace_summary summary = summarize(reader, [](const auto& /*packet*/) {});
    for (const auto& [bytes, packets] : summary.lengths.entries())
        mix.push_back({static_cast<double>(bytes), static_cast<double>(packets)});
    read.lengths = traffic::packet_lengths(mix);
    return read;
}

traffic::packet_maker maker_of(const scenario& subject, std::vector<std::string>& warnings) {
    return {demand_of(subject).destinations, lengths_of(subject, warnings),
            static_cast<std::uint64_t>(subject.integer("seed"))};
}

packet_supply drawn_packets(const scenario& subject,
                            std::vector<std::unique_ptr<traffic::arrival_process>> inputs) {
    packet_supply supply;
    supply.source = traffic::merge_inputs(std::move(inputs), maker_of(subject, supply.warnings));
    return supply;
}

packet_supply poisson_packets(const scenario& subject) {
    const demand& offered = demand_of(subject);
    std::vector<std::unique_ptr<traffic::arrival_process>> inputs;
    for (unsigned input = 0; input < offered.input_loads.size(); ++input) {
        inputs.push_back(
            traffic::poisson_arrivals(offered.input_loads[input], subject.integer("seed"), input));
    }
    return drawn_packets(subject, std::move(inputs));
}

}  // namespace

std::vector<key> length_keys() {
    return {
        {.name = "lengths-from",
         .type = key_type::path,
         .when = {unless("traffic", {"trace"})},
         .help = "A trace from whose packets the lengths are drawn, in place of lengths"},
        {.name = "lengths",
         .type = key_type::text,
         .fallback = "exponential",
         .when = {unless("traffic", {"trace"}), unless("lengths-from")},
         .help = "exponential, fixed, imix, or weights times sizes such as 7x40+4x576+1x1500"},
    };
}

traffic::packet_lengths lengths_of(const scenario& subject, std::vector<std::string>& warnings) {
    if (subject.has("lengths-from")) {
        const recorded_lengths& read = derived_values::of(subject, read_lengths);
        warnings.insert(warnings.end(), read.warnings.begin(), read.warnings.end());
        return read.lengths;
    }
    try {
        return traffic::packet_lengths::parse(subject.text("lengths"));
    } catch (const std::invalid_argument& problem) {
        subject.refuse("lengths", problem.what());
    }
}

packet_supply saturated_packets(const scenario& subject) {
    packet_supply supply;
    supply.on_demand = maker_of(subject, supply.warnings);
    return supply;
}

packet_supply self_similar_packets(const scenario& subject) {
    const std::vector<traffic::mmpp> processes = fitted_inputs(subject);
    std::vector<std::unique_ptr<traffic::arrival_process>> inputs;
    inputs.reserve(processes.size());
    for (const traffic::mmpp& process : processes) {
        inputs.push_back(std::make_unique<traffic::mmpp_arrivals>(
            process, traffic::random_stream(subject.integer("seed"), "arrivals", inputs.size())));
    }
    packet_supply supply = drawn_packets(subject, std::move(inputs));
    supply.memory = mixing_time(processes);
    supply.input_memory = longest_mixing_time(processes);
    return supply;
}

packet_supply recorded_packets(const scenario& subject) {
    const traffic::replay_plan plan = replay_plan_of(subject);
    return {
        .source = replay_packets(plan), .recorded_time = plan.duration, .warnings = plan.warnings};
}

traffic_kind poisson_traffic() {
    constexpr double highest_load = 1000;
    return {.name = "poisson",
            .summary = "Independent packets in continuous time",
            .keys = joined({load_keys(highest_load), pattern_keys()}),
            .validate = validate_demand,
            .packets = poisson_packets};
}

}  // namespace crosspoint::tb
