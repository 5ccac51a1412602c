#include "analytical/unslotted/input_queue.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

namespace crosspoint::analytical::unslotted {
namespace {

// Once the loss underflows, a longer buffer changes nothing but the time taken.
queue_solution shortest_equal_queue(const packet_arrivals& arrivals, const head_time& service,
                                    unsigned buffer) {
    const bool drains = is_stable(arrivals.mean_rate(), service.total);
    for (unsigned trial = 2048; drains && trial < buffer / 4; trial *= 4) {
        queue_solution queue = finite_mmpp_queue(arrivals, service, trial);
        if (queue.metrics.loss > 1e-300) continue;
        queue.metrics.loss = 0;
        return queue;
    }
    return finite_mmpp_queue(arrivals, service, buffer);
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
    // Equations 11 to 13 with c (1 − ρ) divided out, which leaves no pole at ρ = 1, and scaled so
    // that an overload does not overflow.
    const double inner = decay == 0 ? 2 / spread : std::expm1(decay) / (load - 1);
    const double scale = std::max(0.0, decay * (buffer - 1));
    const double empty = std::exp(-scale);
    const double full = load * std::exp(decay * (buffer - 1) - scale);
    double busy = full;
    double packets = full * buffer;
    double squares = packets * buffer;
    for (unsigned level = 1; level < buffer; ++level) {
        const double weight = load * inner * std::exp(decay * (level - 1) - scale);
        busy += weight;
        packets += weight * level;
        squares += weight * level * level;
    }
    const double total = empty + busy;
    const double mean = packets / total;
    const double carried = busy / total / service[1];
    return {{.throughput = carried,
             .loss = full / total,
             .delay = mean / carried,
             .queue_mean = mean,
             .queue_variance = squares / total - mean * mean},
            empty / total};
}

queue_solution exact_queue(const packet_arrivals& arrivals, const head_time& service,
                           std::optional<unsigned> buffer) {
    const double rate = arrivals.mean_rate();
    if (rate > 0 && buffer) return shortest_equal_queue(arrivals, service, *buffer);
    if (rate > 0 && !arrivals.bursts.empty()) return unlimited_mmpp_queue(arrivals, service);
    return unlimited_poisson_queue(rate, service.total);
}

}  // namespace crosspoint::analytical::unslotted
