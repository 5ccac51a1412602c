// The state is the length of each VOQ with traffic at the end of a slot, as the digits of a number
// in base buffer + 1. A slot moves each digit by at most one, so the chain is banded.

#include <fmt/core.h>

#include <cmath>
#include <crosspoint/analytical/crossbar.hpp>
#include <numeric>
#include <stdexcept>

#include "analytical/crossbar/pim_matchings.hpp"
#include "analytical/crossbar/pim_shape.hpp"
#include "analytical/markov/counts.hpp"
#include "analytical/markov/gth.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double max_states = 1e6;
constexpr double max_entries = 2.5e7;
constexpr double max_operations = 1.1e10;
constexpr double rounding = 1e-12;

using rate_matrix = std::vector<std::vector<double>>;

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

/// Which VOQs are offered a cell in one slot: at most one of each input.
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

class state_space {
public:
    /// Throws too_large. `buffer` is at least one.
    state_space(const std::vector<voq_ports>& voqs, std::size_t buffer) : buffer_(buffer) {
        const std::string model =
            fmt::format("the chain of {} VOQs of {} cells", voqs.size(), buffer);
        const double states = std::pow(static_cast<double>(buffer) + 1, voqs.size());
        require_within_limit(model, states, "states", max_states);
        for (std::size_t v = 0; v < voqs.size(); ++v) {
            strides_.push_back(size_);
            // An input gains or loses one cell at most, and its last VOQ has its longest stride.
            if (v + 1 == voqs.size() || voqs[v + 1].input != voqs[v].input) band_ += size_;
            size_ *= buffer + 1;
        }
        const auto band = static_cast<double>(band_);
        require_within_limit(model, states * std::min(states, 2 * band + 1), "matrix entries",
                             max_entries);
        require_within_limit(model, states * band * band, "operations", max_operations);
    }

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t band() const { return band_; }
    [[nodiscard]] std::size_t length(std::size_t state, std::size_t voq) const {
        return state / strides_[voq] % (buffer_ + 1);
    }
    [[nodiscard]] voq_set holding(std::size_t state, std::size_t cells) const {
        voq_set set = 0;
        for (std::size_t v = 0; v < strides_.size(); ++v) {
            if (length(state, v) >= cells) set |= voq_set{1} << v;
        }
        return set;
    }
    [[nodiscard]] voq_set full(std::size_t state) const { return holding(state, buffer_); }

    /// How far the state moves when each VOQ of the set gains a cell.
    [[nodiscard]] std::size_t distance(voq_set set) const {
        std::size_t sum = 0;
        for (std::size_t v = 0; v < strides_.size(); ++v) sum += (set >> v & 1U) * strides_[v];
        return sum;
    }

private:
    std::size_t buffer_;
    std::size_t size_ = 1;
    std::size_t band_ = 0;
    std::vector<std::size_t> strides_;
};

banded_matrix transitions(const state_space& space, const voq_set_distribution& arrivals,
                          pim_matchings matchings) {
    banded_matrix chain(space.size(), space.band(), space.band());
    std::vector<bool> reached(space.size(), false);
    reached[0] = true;
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
        const std::size_t state = pending.back();
        pending.pop_back();
        const voq_set full = space.full(state);
        const voq_set waiting = space.holding(state, 1);
        for (const auto& [offered, offer_probability] : arrivals) {
            const std::size_t filled = state + space.distance(offered & ~full);
            for (const auto& [served, probability] : matchings.of(waiting | offered)) {
                const std::size_t next = filled - space.distance(served);
                chain(state, next) += offer_probability * probability;
                if (!reached[next]) pending.push_back(next);
                reached[next] = true;
            }
        }
    }
    // At full load an unreachable state may be closed. An exit makes it transient.
    for (std::size_t state = 1; state < space.size(); ++state) {
        if (!reached[state]) chain(state, state - 1) = 1;
    }
    return chain;
}

}  // namespace

pim_chain_result solve_pim_chain(const pim_crossbar& crossbar, const rate_matrix& rates,
                                 std::int64_t buffer) {
    require_shape(crossbar);
    require_rates(crossbar, rates);
    require_at_least("buffer", buffer, 0);
    const std::vector<voq_ports> voqs = voqs_with_traffic(rates);
    if (voqs.empty()) return {};
    if (buffer == 0) return {.loss = 1};

    const state_space space(voqs, buffer);
    const stationary_distribution solved =
        gth(transitions(space, arrival_sets(rates, voqs), pim_matchings(crossbar, voqs)));

    const double all_voqs = static_cast<double>(crossbar.inputs) * crossbar.outputs;
    std::vector<double> pooled(buffer + 1, 0.0);
    pooled[0] = 1 - static_cast<double>(voqs.size()) / all_voqs;
    double accepted = 0;
    double lost = 0;
    for (std::size_t state = 0; state < space.size(); ++state) {
        for (std::size_t v = 0; v < voqs.size(); ++v) {
            const std::size_t length = space.length(state, v);
            pooled[length] += solved.probability[state] / all_voqs;
            (length + 1 == pooled.size() ? lost : accepted) +=
                solved.probability[state] * rates[voqs[v].input][voqs[v].output];
        }
    }
    const count_moments queue = moments_of(pooled);
    return {.throughput = accepted / crossbar.inputs,
            .delay = queue.mean * all_voqs / accepted,
            .loss = lost / (lost + accepted),
            .queue_mean = queue.mean,
            .queue_variance = queue.variance,
            .residual = solved.residual};
}

}  // namespace crosspoint::analytical
