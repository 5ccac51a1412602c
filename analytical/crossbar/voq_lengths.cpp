#include "analytical/crossbar/voq_lengths.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double max_states = 1e6;
constexpr double rounding = 1e-12;

}  // namespace

void require_rates(const pim_crossbar& crossbar, const rate_matrix& rates) {
    if (std::ssize(rates) != crossbar.inputs) {
        throw std::invalid_argument("rates must have one row for each input");
    }
    for (const auto& row : rates) {
        if (std::ssize(row) != crossbar.outputs) {
            throw std::invalid_argument("rates must have one column for each output");
        }
        for (const double rate : row) require_probability("a rate", rate);
        const double load = std::reduce(row.begin(), row.end());
        if (load > 1 + rounding) require_probability("the sum of an input's rates", load);
    }
}

std::vector<voq_ports> voqs_with_traffic(const rate_matrix& rates) {
    std::vector<voq_ports> voqs;
    for (int input = 0; input < std::ssize(rates); ++input) {
        for (int output = 0; output < std::ssize(rates[input]); ++output) {
            if (rates[input][output] > 0) voqs.push_back({input, output});
        }
    }
    return voqs;
}

voq_set_distribution arrival_sets(const rate_matrix& rates, const std::vector<voq_ports>& voqs) {
    voq_set_distribution sets{{0, 1.0}};
    for (std::size_t first = 0, end = 0; first < voqs.size(); first = end) {
        const auto& row = rates[voqs[first].input];
        while (end < voqs.size() && voqs[end].input == voqs[first].input) ++end;
        const double idle = 1 - std::reduce(row.begin(), row.end());
        voq_set_distribution extended;
        for (const auto& [set, probability] : sets) {
            if (idle > rounding) extended[set] = probability * idle;
            for (std::size_t v = first; v < end; ++v) {
                extended[set | voq_set{1} << v] = probability * row[voqs[v].output];
            }
        }
        sets = std::move(extended);
    }
    return sets;
}

voq_lengths::voq_lengths(const std::vector<voq_ports>& voqs, std::size_t buffer) : buffer_(buffer) {
    require_within_limit(fmt::format("the chain of {} VOQs of {} cells", voqs.size(), buffer),
                         std::pow(static_cast<double>(buffer) + 1, voqs.size()), "states",
                         max_states);
    for (std::size_t v = 0; v < voqs.size(); ++v) {
        strides_.push_back(size_);
        // An input gains or loses one cell at most, and its last VOQ has its longest stride.
        if (v + 1 == voqs.size() || voqs[v + 1].input != voqs[v].input) band_ += size_;
        size_ *= buffer + 1;
    }
}

pim_chain_result figures_of_lengths(const voq_lengths& space, const rate_matrix& rates,
                                    const std::vector<double>& probability) {
    const std::vector<voq_ports> voqs = voqs_with_traffic(rates);
    const auto all_voqs = static_cast<double>(rates.size() * rates.front().size());
    std::vector<double> pooled(space.buffer() + 1, 0.0);
    pooled[0] = 1 - static_cast<double>(voqs.size()) / all_voqs;
    double accepted = 0;
    double lost = 0;
    for (std::size_t state = 0; state < space.size(); ++state) {
        for (std::size_t v = 0; v < voqs.size(); ++v) {
            const std::size_t length = space.length(state, v);
            pooled[length] += probability[state] / all_voqs;
            (length + 1 == pooled.size() ? lost : accepted) +=
                probability[state] * rates[voqs[v].input][voqs[v].output];
        }
    }
    const count_moments queue = moments_of(pooled);
    return {.throughput = accepted / static_cast<double>(rates.size()),
            .delay = queue.mean * all_voqs / accepted,
            .loss = lost / (lost + accepted),
            .queue_mean = queue.mean,
            .queue_variance = queue.variance};
}

}  // namespace crosspoint::analytical
