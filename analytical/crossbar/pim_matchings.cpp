#include "analytical/crossbar/pim_matchings.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace crosspoint::analytical {
namespace {

std::vector<voq_set> group_by(const std::vector<voq_ports>& voqs, int voq_ports::*side) {
    std::map<int, voq_set> by_port;
    for (std::size_t v = 0; v < voqs.size(); ++v) by_port[voqs[v].*side] |= voq_set{1} << v;
    std::vector<voq_set> groups;
    groups.reserve(by_port.size());
    for (const auto& [port, members] : by_port) groups.push_back(members);
    return groups;
}

/// Each port keeps one of its VOQs in the set, uniformly.
voq_set_distribution keep_one_each(const std::vector<voq_set>& ports, voq_set_distribution sets) {
    for (const voq_set port : ports) {
        voq_set_distribution thinned;
        for (const auto& [set, probability] : sets) {
            const voq_set options = set & port;
            if (options == 0) thinned[set] += probability;
            for (voq_set rest = options; rest != 0; rest &= rest - 1) {
                const voq_set kept = voq_set{1} << std::countr_zero(rest);
                thinned[(set & ~port) | kept] += probability / std::popcount(options);
            }
        }
        sets = std::move(thinned);
    }
    return sets;
}

voq_set at_matched_ports(const std::vector<voq_set>& ports, voq_set matching) {
    voq_set taken = 0;
    for (const voq_set port : ports) taken |= (port & matching) != 0 ? port : 0;
    return taken;
}

}  // namespace

pim_matchings::pim_matchings(const pim_crossbar& crossbar, const std::vector<voq_ports>& voqs)
    : iterations_(std::min({crossbar.iterations, crossbar.inputs, crossbar.outputs})),
      choosers_(group_by(voqs, &voq_ports::output)),
      acceptors_(group_by(voqs, &voq_ports::input)) {
    if (crossbar.inputs_choose_first) std::swap(choosers_, acceptors_);
}

const voq_set_distribution& pim_matchings::of(voq_set requests) {
    voq_set_distribution& matchings = known_[requests];
    if (matchings.empty()) {
        matchings[0] = 1;
        const int useful = std::min(iterations_, std::popcount(requests));
        for (int done = 0; done < useful; ++done) matchings = iterate(requests, matchings);
    }
    return matchings;
}

voq_set_distribution pim_matchings::iterate(voq_set requests,
                                            const voq_set_distribution& matchings) const {
    voq_set_distribution grown;
    for (const auto& [matching, probability] : matchings) {
        const voq_set open = requests & ~at_matched_ports(choosers_, matching) &
                             ~at_matched_ports(acceptors_, matching);
        const auto picked = keep_one_each(choosers_, {{open, probability}});
        for (const auto& [added, joint] : keep_one_each(acceptors_, picked)) {
            grown[matching | added] += joint;
        }
    }
    return grown;
}

}  // namespace crosspoint::analytical
