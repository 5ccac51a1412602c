#include "traffic/pattern.hpp"

#include <boost/random/discrete_distribution.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace crosspoint::traffic {
namespace {

// `weight` takes the distance from the input's own output.
template <class Weight>
pattern circulant(unsigned inputs, unsigned outputs, Weight weight) {
    std::vector<double> weights(std::size_t{inputs} * outputs);
    for (unsigned input = 0; input < inputs; ++input) {
        for (unsigned distance = 0; distance < outputs; ++distance) {
            weights[input * outputs + (input + distance) % outputs] = weight(distance);
        }
    }
    return {inputs, outputs, std::move(weights)};
}

}  // namespace

struct pattern::table {
    std::vector<double> shares;
    std::vector<boost::random::discrete_distribution<unsigned>> rows;
};

pattern::pattern(unsigned inputs, unsigned outputs, std::vector<double> weights)
    : pattern(inputs, outputs) {
    auto built = std::make_shared<table>();
    for (auto row = weights.begin(); row != weights.end(); row += outputs) {
        const double sum = std::accumulate(row, row + outputs, 0.0);
        if (!(sum > 0)) throw std::invalid_argument("an input has no output to send to");
        std::for_each(row, row + outputs, [sum](double& weight) { weight /= sum; });
        built->rows.emplace_back(row, row + outputs);
    }
    if (std::adjacent_find(weights.begin(), weights.end(), std::not_equal_to{}) == weights.end()) {
        return;
    }
    built->shares = std::move(weights);
    table_ = std::move(built);
}

pattern pattern::uniform(unsigned inputs, unsigned outputs) {
    return {inputs, outputs};
}

pattern pattern::hotspot(unsigned inputs, unsigned outputs, double factor) {
    std::vector<double> weights(std::size_t{inputs} * outputs, 1.0);
    for (unsigned input = 0; input < inputs; ++input) weights[input * outputs] = factor;
    return {inputs, outputs, std::move(weights)};
}

pattern pattern::diagonal(unsigned inputs, unsigned outputs) {
    return circulant(inputs, outputs,
                     [](unsigned distance) { return distance < 2 ? 2.0 - distance : 0.0; });
}

pattern pattern::log_diagonal(unsigned inputs, unsigned outputs) {
    return circulant(inputs, outputs, [](unsigned distance) {
        return std::ldexp(1.0, -static_cast<int>(distance));
    });
}

pattern pattern::unbalanced(unsigned inputs, unsigned outputs, double unbalance) {
    return circulant(inputs, outputs, [=](unsigned distance) {
        return (1 - unbalance) / outputs + (distance == 0 ? unbalance : 0.0);
    });
}

double pattern::share(unsigned input, unsigned output) const {
    return is_uniform() ? 1.0 / outputs_ : table_->shares[input * outputs_ + output];
}

std::vector<double> pattern::output_loads(std::span<const double> input_loads) const {
    if (is_uniform()) {
        double each = 0;
        for (const double load : input_loads) each += load * share(0, 0);
        return std::vector(outputs_, each);
    }
    std::vector<double> loads(outputs_);
    for (unsigned input = 0; input < inputs_; ++input) {
        for (unsigned output = 0; output < outputs_; ++output) {
            loads[output] += input_loads[input] * share(input, output);
        }
    }
    return loads;
}

unsigned pattern::draw_from_table(unsigned input, random_stream& stream) const {
    return table_->rows[input](stream);
}

}  // namespace crosspoint::traffic
