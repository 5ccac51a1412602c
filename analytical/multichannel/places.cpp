#include "analytical/multichannel/places.hpp"

#include "analytical/arguments.hpp"

namespace crosspoint::analytical {

void require_group(const channel_group& group) {
    require_at_least("channels", group.channels, 1);
    if (group.buffer) require_at_least("buffer", *group.buffer, 0);
}

void add_places(count_window& places, const count_window& queue, const count_window& batch) {
    double larger_batch = 0;
    for (std::size_t size = batch.end(); size-- > 1;) {
        if (size >= batch.first) larger_batch += batch.mass[size - batch.first];
        places.add(queue, size - 1, larger_batch);
    }
}

channel_group_result summarise_group(const channel_group& group, const count_window& queue,
                                     const count_window& places) {
    channel_group_result result;
    result.queue_distribution = queue.from_zero();
    const count_moments moments = moments_of(result.queue_distribution);
    result.queue_mean = moments.mean;
    result.queue_variance = moments.variance;

    double lost = 0;
    for (std::size_t place = places.first; place < places.end(); ++place) {
        const double cells = places.mass[place - places.first];
        if (group.buffer && static_cast<std::int64_t>(place) - group.channels >= *group.buffer) {
            lost += cells;
            continue;
        }
        result.throughput += cells;
        result.delay_distribution.resize(place / group.channels + 1, 0.0);
        result.delay_distribution.back() += cells;
    }
    if (result.throughput == 0) {
        result.delay_distribution = {1.0};
        return result;
    }
    for (double& cells : result.delay_distribution) cells /= result.throughput;
    result.loss = lost / (lost + result.throughput);
    result.delay = result.queue_mean / result.throughput;
    return result;
}

}  // namespace crosspoint::analytical
