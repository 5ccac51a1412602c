#include "tb/oracles/output_loads.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "analytical/classes/class_queues.hpp"
#include "tb/oracles/equivalent.hpp"
#include "tb/scenario/flow_control.hpp"

namespace crosspoint::tb {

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
            kinds.push_back(
                {0, column, output, std::accumulate(sorted.begin(), sorted.end(), 0.0)});
        ++kinds[found->second].outputs;
    }
    return kinds;
}

std::optional<double> queue_of_share(const scenario& subject, const output_load& offered,
                                     double share) {
    const double ready = output_ready_of(subject);
    if (share * offered.load > ready - 1e-9 || !has_independent_slots(subject)) return std::nullopt;
    double before = 0;
    double pairs = 0;
    for (const double rate : offered.rates) {
        pairs += 2 * before * share * rate;
        before += share * rate;
    }
    return analytical::unlimited_queue_mean(before, pairs, ready);
}

}  // namespace crosspoint::tb
