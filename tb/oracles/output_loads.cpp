#include "tb/oracles/output_loads.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "analytical/classes/class_queues.hpp"
#include "analytical/multichannel/bursty_group.hpp"
#include "tb/bands/pool_models.hpp"
#include "tb/oracles/equivalent.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

std::optional<double> queue_of_packets(const scenario& subject, const output_load& offered,
                                       double share) {
    const std::optional<double> length = modelled_packet_length(subject);
    if (!length || !subject.is("traffic", "packets") || has_stalls(subject)) return std::nullopt;
    if (share * offered.load == 0) return 0;
    std::vector<analytical::packet_line> lines;
    for (std::size_t input = 0; input < offered.rates.size(); ++input) {
        const double load = demand_of(subject).input_loads[input];
        if (offered.rates[input] > 0)
            lines.push_back({load, std::min(1.0, share * offered.rates[input] / load)});
    }
    try {
        return analytical::solve_bursty_group({}, lines, *length).queue_mean;
    } catch (const analytical::solver_error&) {
        return std::nullopt;
    }
}

}  // namespace

std::vector<output_load> output_loads_of(const scenario& subject) {
    const std::vector<std::vector<double>> rates = rates_of(subject);
    std::map<std::vector<double>, std::size_t> numbers;
    std::vector<output_load> kinds;
    for (unsigned output = 0; output < rates.front().size(); ++output) {
        std::vector<double> column;
        column.reserve(rates.size());
        for (const std::vector<double>& row : rates) column.push_back(row[output]);
        std::vector<double> sorted = column;
        std::sort(sorted.begin(), sorted.end());
        const auto [found, is_new] = numbers.try_emplace(sorted, kinds.size());
        if (is_new)
            kinds.push_back({0, column, std::accumulate(sorted.begin(), sorted.end(), 0.0)});
        ++kinds[found->second].outputs;
    }
    return kinds;
}

std::optional<double> queue_of_share(const scenario& subject, const output_load& offered,
                                     double share) {
    const double ready = output_ready_of(subject);
    if (share * offered.load > ready - 1e-9) return std::nullopt;
    if (!has_independent_slots(subject)) return queue_of_packets(subject, offered, share);
    double before = 0;
    double pairs = 0;
    for (const double rate : offered.rates) {
        pairs += 2 * before * share * rate;
        before += share * rate;
    }
    return analytical::unlimited_queue_mean(before, pairs, ready);
}

}  // namespace crosspoint::tb
