#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>
#include <limits>
#include <stdexcept>

#include "analytical/arguments.hpp"
#include "analytical/markov/gth.hpp"
#include "analytical/multichannel/batch_cost.hpp"
#include "analytical/multichannel/ladder.hpp"
#include "analytical/multichannel/places.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double max_batch = 4096;
constexpr double max_entries = 2.5e7;
constexpr double max_operations = 5e9;
constexpr double max_listed_queue = 1 << 20;
constexpr double unlisted_tail = 1e-20;
// Sizes rarer than this are dropped, which keeps all arithmetic clear of underflow.
constexpr double negligible_batch = 1e-280;

/// The batch scaled to sum to one, and ending with its largest possible size.
std::vector<double> checked_batch(const std::vector<double>& batch) {
    for (const double probability : batch) require_probability("a batch probability", probability);
    count_window sizes{0, batch};
    const double total = sizes.total();
    if (std::abs(total - 1) > 1e-9) {
        throw std::invalid_argument(fmt::format("the batch probabilities sum to {}, not 1", total));
    }
    sizes.trim(negligible_batch);
    for (double& probability : sizes.mass) probability /= total;
    require_within_limit("the channel group", static_cast<double>(sizes.end() - 1),
                         "cells in a batch", max_batch);
    return sizes.from_zero();
}

/// A queue length that is exceeded with less than probability `tail`, whatever the buffer; infinite
/// under overload. Kingman's bound: P(Q ≥ k) ≤ exp(−k · decay).
double length_beyond(double tail, const std::vector<double>& batch, int channels) {
    const double decay = decay_rate(batch, channels);
    return decay > 0 ? std::ceil(-std::log(tail) / decay) : std::numeric_limits<double>::infinity();
}

/// The queue lengths that are solved for. Those whose probability no double can hold need no state.
double lengths_of(const channel_group& group, const std::vector<double>& batch) {
    const double tail = group.buffer ? std::numeric_limits<double>::denorm_min() : unlisted_tail;
    const double most = group.buffer ? static_cast<double>(*group.buffer) : max_listed_queue;
    return std::min(most, length_beyond(tail, batch, group.channels)) + 1;
}

bool never_queues(const channel_group& group, const std::vector<double>& batch) {
    return std::ssize(batch) - 1 <= group.channels;
}

double elimination_operations(double states, std::size_t below, std::size_t above) {
    return states * std::min(states, static_cast<double>(below)) *
           std::min(states, static_cast<double>(above));
}

channel_group_result summarise(const channel_group& group, const count_window& queue,
                               const std::vector<double>& batch) {
    count_window places;
    add_places(places, queue, {0, batch});
    return summarise_group(group, queue, places);
}

channel_group_result solve_finite(const channel_group& group, const std::vector<double>& batch) {
    const double states = lengths_of(group, batch);
    const std::size_t below = group.channels;
    const std::size_t above = batch.size() - 1 - below;
    const std::string model = fmt::format("a channel group with buffer {}", *group.buffer);
    require_within_limit(model, states * std::min(states, static_cast<double>(batch.size())),
                         "matrix entries", max_entries);
    require_within_limit(model, elimination_operations(states, below, above), "operations",
                         max_operations);

    banded_matrix chain(static_cast<std::size_t>(states), below, above);
    for (std::size_t length = 0; length < chain.size(); ++length) {
        for (std::size_t size = 0; size < batch.size(); ++size) {
            const std::size_t left = std::max(length + size, below) - below;
            chain(length, std::min(left, chain.size() - 1)) += batch[size];
        }
    }
    stationary_distribution solved = gth(chain);
    channel_group_result result = summarise(group, {0, std::move(solved.probability)}, batch);
    result.residual = solved.residual;
    return result;
}

channel_group_result solve_unlimited(const channel_group& group, const std::vector<double>& batch) {
    const double offered = moments_of(batch).mean;
    // The margin catches a load that is the capacity but for rounding.
    if (offered >= group.channels * (1 - 1e-12)) {
        throw unstable(fmt::format(
            "an unlimited buffer has no steady state: it is offered {:.6g} cells a slot and sends "
            "at most {}",
            offered, group.channels));
    }
    const ladder_factors factors(batch, group.channels);
    const auto longest = static_cast<std::size_t>(lengths_of(group, batch)) - 1;
    channel_group_result result = summarise(group, {0, factors.queue_distribution(longest)}, batch);

    // The list may be cut short, so the figures come from the factors instead.
    for (double& share : result.delay_distribution) share *= result.throughput / offered;
    const count_moments queue = factors.queue_moments();
    result.throughput = offered;
    result.queue_mean = queue.mean;
    result.queue_variance = queue.variance;
    result.delay = queue.mean / offered;
    result.residual = factors.residual();
    return result;
}

}  // namespace

std::vector<double> batch_distribution(const std::vector<double>& probabilities) {
    std::vector<double> batch(probabilities.size() + 1, 0.0);
    batch[0] = 1;
    std::size_t largest = 0;
    for (const double sends : probabilities) {
        require_probability("an input's probability", sends);
        for (std::size_t size = ++largest; size > 0; --size) {
            batch[size] = std::min(1.0, batch[size] * (1 - sends) + batch[size - 1] * sends);
        }
        batch[0] *= 1 - sends;
        if (batch[largest] < std::numeric_limits<double>::min()) batch[largest--] = 0;
    }
    return batch;
}

batch_cost cost_of_batch_group(const channel_group& group, const std::vector<double>& batch) {
    const std::vector<double> sizes = checked_batch(batch);
    if (never_queues(group, sizes)) return {};
    const double lengths = lengths_of(group, sizes);
    const auto width = static_cast<double>(sizes.size());
    if (!group.buffer) return {lengths, lengths * (2 * width + 50) + 20 * width * width};
    return {lengths,
            lengths * (30 * width + 100) +
                elimination_operations(lengths, group.channels, sizes.size() - 1 - group.channels)};
}

channel_group_result solve_batch_group(const channel_group& group,
                                       const std::vector<double>& batch) {
    require_group(group);
    const std::vector<double> sizes = checked_batch(batch);
    if (never_queues(group, sizes)) return summarise(group, {0, {1.0}}, sizes);
    return group.buffer ? solve_finite(group, sizes) : solve_unlimited(group, sizes);
}

}  // namespace crosspoint::analytical
