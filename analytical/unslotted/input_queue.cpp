#include "analytical/unslotted/input_queue.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

namespace crosspoint::analytical::unslotted {
namespace {

constexpr double never_empty = 1e-30;
constexpr double never_full = 1e-300;

// In a queue that never empties, each further place holds a packet for good.
void add_full_places(unslotted_metrics& queue, double places, const raw_moments& service) {
    const double wait = places * service[1];
    const double variance = places * (service[2] - service[1] * service[1]);
    queue.delay_second_moment =
        queue.delay_second_moment.value_or(0) + (2 * queue.delay + wait) * wait + variance;
    queue.delay += wait;
    queue.queue_mean += places;
}

// Once the queue no longer reaches one end of its buffer, a longer one need not be solved.
queue_solution shortest_equal_queue(const packet_arrivals& arrivals, const head_time& service,
                                    unsigned buffer, double repeats) {
    for (double length = 512; 4 * length < buffer;) {
        const auto trial = static_cast<unsigned>(length);
        queue_solution queue = finite_mmpp_queue(arrivals, service, trial, repeats);
        if (queue.empty < never_empty) {
            add_full_places(queue.metrics, buffer - trial, service.total);
            return queue;
        }
        if (queue.metrics.loss < never_full) {
            queue.metrics.loss = 0;
            return queue;
        }
        // Neither probability falls faster than geometrically, so nothing shorter could do.
        const double progress = is_stable(arrivals.mean_rate(), service.total)
                                    ? std::log(queue.metrics.loss) / std::log(never_full)
                                    : std::log(queue.empty) / std::log(never_empty);
        length *= std::max(2.0, 1.25 / progress);
    }
    return finite_mmpp_queue(arrivals, service, buffer, repeats);
}

/// The sums of xᵏ e^(decay x) over x from 0 to below `count`, by doubling. Nothing cancels, as it
/// does in the closed forms when `decay` is near zero.
raw_moments geometric_sums(double decay, unsigned count) {
    if (count == 0) return {};
    const auto at = [decay](double x) {
        const double weight = std::exp(decay * x);
        return raw_moments{weight, weight * x, weight * x * x};
    };
    const unsigned half = count / 2;
    raw_moments sums = geometric_sums(decay, half);
    const raw_moments upper = moments_of_sum(sums, at(half));
    const raw_moments odd = count % 2 == 1 ? at(count - 1) : raw_moments{};
    for (std::size_t order = 0; order < 3; ++order) sums[order] += upper[order] + odd[order];
    return sums;
}

}  // namespace

void require_stable(double rate, const raw_moments& service) {
    if (is_stable(rate, service)) return;
    throw unstable(fmt::format("an unlimited buffer is offered {:.6g} and can carry {:.6g}", rate,
                               1 / service[1]));
}

queue_solution queue_from_wait(double rate, const raw_moments& service, double wait,
                               double wait_squared) {
    const raw_moments delay = moments_of_sum({1, wait, wait_squared, 0}, service);
    return {{.throughput = rate,
             .delay = delay[1],
             .queue_mean = rate * delay[1],
             .delay_second_moment = delay[2]},
            1 - rate * service[1]};
}

queue_solution unlimited_poisson_queue(double rate, const raw_moments& service) {
    require_stable(rate, service);
    const double empty = 1 - rate * service[1];
    const double wait = rate * service[2] / (2 * empty);
    const double wait_squared = 2 * wait * wait + rate * service[3] / (3 * empty);
    queue_solution queue = queue_from_wait(rate, service, wait, wait_squared);
    // A departure leaves behind those who came during its delay: E[Q(Q − 1)] = λ² E[D²].
    auto& metrics = queue.metrics;
    metrics.queue_variance = rate * rate * metrics.delay_second_moment.value_or(0) +
                             metrics.queue_mean * (1 - metrics.queue_mean);
    return queue;
}

queue_solution diffusion_queue(double rate, const raw_moments& service, unsigned buffer) {
    const double load = rate * service[1];
    const double spread = load + service[2] / (service[1] * service[1]) - 1;
    const double decay = 2 * (load - 1) / spread;  // The logarithm of equation 14.
    // Equations 11 to 13 with c (1 − ρ) divided out, which leaves no pole at ρ = 1. Levels are
    // counted from the likelier end of the buffer, so that nothing overflows or cancels.
    const bool fills = decay > 0;
    const double fall = -std::abs(decay);
    const double inner = load * (decay == 0 ? 2 / spread : -std::expm1(fall) / std::abs(load - 1));
    const double far = std::exp(fall * (buffer - 1));
    const double empty = fills ? far : 1;
    const double full = load * (fills ? 1 : far);
    const raw_moments between =
        moments_of_sum(geometric_sums(fall, buffer - 1), {inner, inner, inner});
    const double busy = full + between[0];
    const double total = empty + busy;
    const double far_end = (fills ? empty : full) * buffer;
    const double distance = (between[1] + far_end) / total;
    const double mean = fills ? buffer - distance : distance;
    const double carried = busy / total / service[1];
    return {{.throughput = carried,
             .loss = full / total,
             .delay = mean / carried,
             .queue_mean = mean,
             .queue_variance = (between[2] + far_end * buffer) / total - distance * distance},
            empty / total};
}

queue_solution exact_queue(const packet_arrivals& arrivals, const head_time& service,
                           std::optional<unsigned> buffer, double repeats) {
    const double rate = arrivals.mean_rate();
    if (rate > 0 && buffer) return shortest_equal_queue(arrivals, service, *buffer, repeats);
    if (rate > 0 && !arrivals.bursts.empty())
        return unlimited_mmpp_queue(arrivals, service, repeats);
    return unlimited_poisson_queue(rate, service.total);
}

}  // namespace crosspoint::analytical::unslotted
