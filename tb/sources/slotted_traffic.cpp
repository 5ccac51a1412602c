#include "tb/sources/slotted_traffic.hpp"

#include <fmt/core.h>

#include "tb/measure/controller.hpp"
#include "tb/scenario/memory.hpp"
#include "tb/sources/demand.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "tb/sources/source_needs.hpp"
#include "traffic/slotted/sized_packets.hpp"
#include "traffic/slotted/sources.hpp"

namespace crosspoint::tb {
namespace {

using source = std::unique_ptr<traffic::cell_source>;

source bernoulli_cells(const scenario& subject, const source_needs& /*needs*/) {
    const demand& offered = demand_of(subject);
    return traffic::make_bernoulli_source(offered.input_loads, offered.destinations,
                                          subject.integer("seed"));
}

source saturated_cells(const scenario& subject, const source_needs& needs) {
    if (!needs.backlog) return bernoulli_cells(subject, needs);
    const std::uint64_t cells = std::uint64_t{subject.count("ports")} *
                                needs.backlog->queues_per_input * needs.backlog->depth;
    // On SystemC, each wire that they cross in the first slot holds two copies.
    const std::uint64_t most =
        subject.is("engine", "fast") || gigabytes_allowed() > 1 ? most_backlog : most_backlog / 2;
    if (cells > most) {
        subject.refuse("traffic",
                       fmt::format("= saturated keeps `latency` + 1 cells in each queue, {} in "
                                   "all, and this engine takes {}; lower `latency` or `ports`",
                                   cells, most));
    }
    return traffic::make_backlog_source(needs.backlog->queues_per_input, needs.backlog->depth,
                                        demand_of(subject).destinations, subject.integer("seed"));
}

source packet_cells(const scenario& subject, const source_needs& /*needs*/) {
    const demand& offered = demand_of(subject);
    std::vector<double> starts(offered.routing.inputs());
    for (unsigned input = 0; input < starts.size(); ++input) {
        starts[input] = offered.start_probability(input);
    }
    if (!offered.lengths_are_geometric()) {
        return traffic::make_sized_packet_source(
            {starts, offered.listed_lengths, offered.length_weights}, offered.routing,
            subject.integer("seed"));
    }
    traffic::packet_parameters packets{starts, {}};
    for (const double length : offered.packet_lengths) packets.end.push_back(1 / length);
    return traffic::make_packet_source(packets, offered.routing, subject.integer("seed"));
}

source periodic_cells(const scenario& subject, const source_needs& needs) {
    return traffic::make_periodic_source(subject.count("frame"), needs.frames_to_settle,
                                         demand_of(subject).destinations, subject.integer("seed"));
}

}  // namespace

traffic_kind bernoulli_traffic() {
    return {.name = "bernoulli",
            .summary = "Independent cells",
            .keys = joined({load_keys(), pattern_keys()}),
            .validate = validate_demand,
            .cells = bernoulli_cells};
}

traffic_kind saturated_traffic() {
    return {.name = "saturated",
            .summary = "Input queues that never empty; without them, a cell in every slot",
            .keys = pattern_keys(),
            .validate = validate_demand,
            .cells = saturated_cells,
            .packets = saturated_packets};
}

traffic_kind packets_traffic() {
    return {
        .name = "packets",
        .summary =
            "Packets of geometric, fixed or listed lengths, as back-to-back cells for one output",
        .keys = joined({packet_keys(), pattern_keys()}),
        .validate = validate_demand,
        .cells = packet_cells};
}

traffic_kind periodic_traffic() {
    const key frame{.name = "frame",
                    .type = key_type::integer,
                    .unit = "slots",
                    .least = 1,
                    .most = 1e5,
                    .required = true,
                    .help = "The period of each source"};
    return {.name = "periodic",
            .summary = "One cell a frame from each input, averaged over many sets of phases",
            .keys = joined({{frame}, pattern_keys()}),
            .validate = validate_demand,
            .cells = periodic_cells};
}

}  // namespace crosspoint::tb
