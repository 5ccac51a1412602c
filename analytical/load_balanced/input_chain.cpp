#include "analytical/load_balanced/input_chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>

#include "analytical/arguments.hpp"

namespace crosspoint::analytical {
namespace {

double sum_of(const std::vector<double>& values) {
    return std::reduce(values.begin(), values.end());
}

void require_input(const packet_input& input, std::size_t ports) {
    if (input.routing.size() != ports || input.end.size() != ports) {
        throw std::invalid_argument("routing and end must have one entry for each port");
    }
    require_probability("start", input.start);
    for (const double share : input.routing) require_probability("routing", share);
    for (const double end : input.end) {
        require_probability("end", end);
        if (end == 0) throw std::invalid_argument("end must be above 0");
    }
    if (const double total = sum_of(input.routing); std::abs(total - 1) > 1e-9) {
        throw std::invalid_argument(fmt::format("routing sums to {}, not 1", total));
    }
}

/// The same input with `output` first, and the other outputs merged where packets are as long.
packet_input seen_from(const packet_input& input, std::size_t output) {
    std::map<double, double> elsewhere;
    for (std::size_t other = 0; other < input.routing.size(); ++other) {
        if (other != output && input.routing[other] > 0) {
            elsewhere[input.end[other]] += input.routing[other];
        }
    }
    if (elsewhere.empty()) elsewhere[input.end[output]] = 0;
    packet_input merged{input.start, {input.routing[output]}, {input.end[output]}};
    for (const auto& [end, share] : elsewhere) {
        merged.routing.push_back(share);
        merged.end.push_back(end);
    }
    return merged;
}

/// The share of slots spent sending to each output, and then idle.
std::vector<double> time_shares(const packet_input& input) {
    std::vector<double> slots(input.routing.size() + 1, 1 - input.start);
    for (std::size_t output = 0; output < input.routing.size(); ++output) {
        slots[output] = input.start * input.routing[output] / input.end[output];
    }
    const double total = sum_of(slots);
    for (double& share : slots) share /= total;
    return slots;
}

}  // namespace

small_matrix product(const small_matrix& left, const small_matrix& right) {
    small_matrix result(left.size(), std::vector<double>(right[0].size(), 0.0));
    for (std::size_t row = 0; row < left.size(); ++row) {
        for (std::size_t k = 0; k < right.size(); ++k) {
            const double factor = left[row][k];
            for (std::size_t to = 0; to < right[k].size(); ++to)
                result[row][to] += factor * right[k][to];
        }
    }
    return result;
}

void require_inputs(const std::vector<packet_input>& inputs) {
    require_at_least("ports", std::ssize(inputs), 1);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        try {
            require_input(inputs[i], inputs.size());
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(fmt::format("input {}: {}", i, error.what()));
        }
    }
}

std::vector<double> cell_rates(const packet_input& input) {
    std::vector<double> rates = time_shares(input);
    rates.pop_back();
    return rates;
}

small_matrix slot_transitions(const packet_input& input) {
    std::vector<double> when_free = input.routing;
    const double total = sum_of(input.routing);
    for (double& share : when_free) share *= input.start / total;
    when_free.push_back(1 - input.start);

    small_matrix slot(when_free.size(), when_free);
    for (std::size_t output = 0; output < input.end.size(); ++output) {
        for (double& probability : slot[output]) probability *= input.end[output];
        slot[output][output] += 1 - input.end[output];
    }
    return slot;
}

input_chain::input_chain(const packet_input& input, std::size_t output)
    : outlasts_(std::pow(1 - input.end[output], input.end.size())) {
    const packet_input merged = seen_from(input, output);
    const small_matrix slot = slot_transitions(merged);
    period_ = slot;
    const std::size_t slots = input.end.size();
    for (std::size_t bit = std::bit_floor(slots) / 2; bit > 0; bit /= 2) {
        period_ = product(period_, period_);
        if ((slots & bit) != 0) period_ = product(period_, slot);
    }
    for (std::vector<double>& row : period_) {
        const double rounded = sum_of(row);
        for (double& probability : row) probability /= rounded;
    }
    stationary_ = time_shares(merged);
}

std::size_t input_chain::count_states(const packet_input& input, std::size_t output) {
    return seen_from(input, output).routing.size() + 1;
}

double input_chain::longest_packet() const {
    return 1 + std::ceil(std::log(1e-16 * (1 - outlasts_)) / -std::abs(std::log(outlasts_)));
}

void input_chain::extend_silence(std::vector<double>& silence) const {
    const std::vector<double> later = silence;
    for (std::size_t state = 0; state < states(); ++state) {
        silence[state] =
            std::inner_product(later.begin() + 1, later.end(), period_[state].begin() + 1, 0.0);
    }
}

double input_chain::log_growth(double tilt) const {
    small_matrix power = period_;
    for (auto& row : power) row[0] *= std::exp(tilt);
    // Gelfand's formula for the spectral radius, by squaring a matrix that is kept at norm one.
    double growth = 0;
    for (int squarings = 0; squarings < 50; ++squarings) {
        double norm = 0;
        for (const auto& row : power) norm = std::max(norm, sum_of(row));
        for (auto& row : power) {
            for (double& entry : row) entry /= norm;
        }
        growth += std::ldexp(std::log(norm), -squarings);
        power = product(power, power);
    }
    return growth;
}

double level_decay(const std::vector<input_chain>& inputs, double copies) {
    // The root of Σ log_growth(s) = s, bisected on a logarithmic scale: a few digits are enough.
    double below = 1e-9;
    double above = 300;
    for (int halving = 0; halving < 20; ++halving) {
        const double decay = std::sqrt(below * above);
        double growth = 0;
        for (const input_chain& input : inputs) growth += copies * input.log_growth(decay);
        (growth <= decay ? below : above) = decay;
    }
    return below;
}

}  // namespace crosspoint::analytical
