#include "analytical/backlog/distributions.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytical/markov/counts.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {

double total(const series& values) {
    return std::reduce(values.begin(), values.end());
}

double mean_of(const series& distribution) {
    return moments_of(distribution).mean;
}

double dot(const series& a, const series& b) {
    const auto count = static_cast<std::ptrdiff_t>(std::min(a.size(), b.size()));
    return std::transform_reduce(a.begin(), a.begin() + count, b.begin(), 0.0);
}

series normalised(series weights) {
    const double sum = total(weights);
    for (double& weight : weights) weight = sum > 0 ? weight / sum : 0;
    return weights;
}

series sum_of_counts(const series& a, const series& b) {
    series sum(a.size() + b.size() - 1);
    for (std::size_t i = 0; i < a.size(); ++i) {
        for (std::size_t j = 0; j < b.size(); ++j) sum[i + j] += a[i] * b[j];
    }
    return sum;
}

series binomial(std::size_t trials, double success) {
    series all = binomial_window(trials, success, 0).from_zero();
    all.resize(trials + 1);
    return all;
}

series hypergeometric(std::size_t items, std::size_t marked, std::size_t draws) {
    series all = hypergeometric_window(items, marked, draws, 0).from_zero();
    all.resize(draws + 1);
    return all;
}

series from_logs(series log_weights) {
    const double largest = *std::max_element(log_weights.begin(), log_weights.end());
    for (double& weight : log_weights) weight = std::exp(weight - largest);
    return normalised(std::move(log_weights));
}

series tilted_to_mean(const series& log_weights, double mean) {
    constexpr double steepest = 700;
    const auto tilted = [&](double tilt) {
        series weights = log_weights;
        for (std::size_t k = 0; k < weights.size(); ++k)
            weights[k] += tilt * static_cast<double>(k);
        return from_logs(std::move(weights));
    };
    const auto excess = [&](double tilt) {
        const double found = mean_of(tilted(tilt));
        return (found - mean) / (found + mean);
    };
    const double step = 0.1 / (1 + mean);
    return tilted(increasing_root(excess, {0, step, -steepest, steepest, 1e-12}));
}

series log_queue_weights(double arrival, const series& served_arrival, const series& served_idle) {
    const std::size_t buffer = served_idle.size() - 1;
    series weights(buffer + 1);
    for (std::size_t length = 1; length <= buffer; ++length) {
        const double up = arrival * (1 - served_arrival[length - 1]);
        // At a full queue the arrival is lost, so the length falls whenever the head leaves.
        const double down = (1 - arrival) * served_idle[length] +
                            (length == buffer ? arrival * served_arrival[length] : 0);
        weights[length] = weights[length - 1] + std::log(up / down);
    }
    return weights;
}

input_queue_result summarise_queue(series distribution, double load, int queues, double loss) {
    const count_moments length = moments_of(distribution);
    const double throughput = load * (1 - loss);
    return {.throughput = throughput,
            .delay = throughput > 0 ? length.mean * queues / throughput : 0,
            .loss = loss,
            .queue_mean = length.mean,
            .queue_variance = length.variance,
            .queue_distribution = std::move(distribution)};
}

}  // namespace crosspoint::analytical
