#include "tb/sources/self_similar_traffic.hpp"

#include "tb/sources/demand.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "traffic/self_similar/andersen_nielsen.hpp"
#include "traffic/self_similar/mmpp_cells.hpp"

namespace crosspoint::tb {
namespace {

// The defaults are those of the Bellcore Ethernet trace pAug89.
std::vector<key> shape_keys() {
    using limits = traffic::self_similar_shape;
    return {
        {.name = "hurst",
         .type = key_type::reals,
         .least = 0.5,
         .most = 1,
         .excludes_least = true,
         .fallback = "0.82",
         .help = "The Hurst parameter, below 1: how slowly correlation fades"},
        {.name = "correlation",
         .type = key_type::reals,
         .least = -1,
         .most = 1,
         .fallback = "0.582",
         .help = "Between the arrivals in adjacent slots or mean transfer times; feasible above 0, "
                 "up to a limit that hurst sets"},
        {.name = "time-scales",
         .type = key_type::reals,
         .unit = "decades",
         .least = 1,
         .most = limits::most_time_scales,
         .fallback = "4",
         .help = "From the shortest bursts to the longest"},
        {.name = "on-off-sources",
         .type = key_type::integer,
         .least = 2,
         .most = limits::most_sources,
         .fallback = "4",
         .help = "How many on-off sources each input's traffic is made of"},
    };
}

std::unique_ptr<traffic::cell_source> mmpp_cells(const scenario& subject,
                                                 const source_needs& /*needs*/) {
    return traffic::make_mmpp_source(fitted_inputs(subject), demand_of(subject).destinations,
                                     subject.integer("seed"));
}

}  // namespace

std::vector<traffic::mmpp> fitted_inputs(const scenario& subject) {
    const std::vector<double>& loads = demand_of(subject).input_loads;
    const std::vector<double> hurst = per_input(subject, "hurst");
    const std::vector<double> correlation = per_input(subject, "correlation");
    const std::vector<double> time_scales = per_input(subject, "time-scales");
    std::vector<traffic::mmpp> processes;
    try {
        for (std::size_t input = 0; input < loads.size(); ++input) {
            processes.push_back(traffic::fit_self_similar(
                loads[input], {hurst[input], correlation[input], time_scales[input],
                               subject.count("on-off-sources")}));
        }
    } catch (const traffic::infeasible_fit& refusal) {
        subject.refuse(refusal.key(), refusal.problem());
    }
    return processes;
}

traffic_kind self_similar_traffic() {
    return {.name = "self-similar",
            .summary = "Bursts on many time scales: an MMPP fitted to hurst and correlation",
            .keys = joined({load_keys(), shape_keys(), pattern_keys()}),
            .validate = [](const scenario& subject) { fitted_inputs(subject); },
            .cells = mmpp_cells,
            .packets = self_similar_packets};
}

}  // namespace crosspoint::tb
