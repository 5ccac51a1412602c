#include "tb/sources/packet_traffic.hpp"

#include "tb/sources/demand.hpp"
#include "tb/sources/packet_sizes.hpp"
#include "tb/sources/self_similar_traffic.hpp"
#include "tb/sources/trace_traffic.hpp"
#include "traffic/self_similar/mmpp_arrivals.hpp"

namespace crosspoint::tb {
namespace {

traffic::packet_maker maker_of(const scenario& subject) {
    return {demand_of(subject).destinations, lengths_of(subject),
            static_cast<std::uint64_t>(subject.integer("seed"))};
}

packet_supply drawn_packets(const scenario& subject,
                            std::vector<std::unique_ptr<traffic::arrival_process>> inputs) {
    packet_supply supply;
    supply.source = traffic::merge_inputs(std::move(inputs), maker_of(subject));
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
    const condition is_drawn = unless("traffic", {"trace"});
    const key size{.name = "packet-size",
                   .unit = "bytes",
                   .most = 1e12,
                   .excludes_least = true,
                   .when = {is_drawn, {"lengths", {"exponential", "fixed"}}},
                   .help = "The mean packet, which with line-rate gives the unit of time a length"};
    return joined({size_keys("exponential", {is_drawn}), {size}});
}

traffic::packet_lengths lengths_of(const scenario& subject) {
    if (subject.is("lengths", "fixed")) return traffic::packet_lengths(traffic::size_mix{{1, 1}});
    const traffic::size_mix& mix = sizes_of(subject);
    return mix.empty() ? traffic::packet_lengths() : traffic::packet_lengths(mix);
}

double mean_packet_bytes(const scenario& subject) {
    if (subject.has("trace")) return replay_plan_of(subject).mean_bytes;
    if (subject.has("packet-size")) return subject.real("packet-size");
    return sizes_of(subject).empty() ? 0 : traffic::mean_size(sizes_of(subject));
}

packet_supply saturated_packets(const scenario& subject) {
    packet_supply supply;
    supply.on_demand = maker_of(subject);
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
    const traffic::replay_plan& plan = replay_plan_of(subject);
    return {
        .source = replay_packets(plan), .recorded_time = plan.duration, .warnings = plan.warnings};
}

traffic_kind poisson_traffic() {
    return {.name = "poisson",
            .summary = "Independent packets in continuous time",
            .keys = joined({load_keys(highest_poisson_load), pattern_keys()}),
            .validate = validate_demand,
            .packets = poisson_packets};
}

}  // namespace crosspoint::tb
