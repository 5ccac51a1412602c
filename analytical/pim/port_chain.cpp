#include "analytical/pim/port_chain.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace crosspoint::analytical {
namespace {

// Keeps every backlog reachable from every other, as at load 1 or with a certain match it is not.
constexpr double rarest_step = 1e-12;

// A receiver's backlog says how long its VOQs are, and so how busy their choosers. This is the
// factor by which that changes the chance that one of them is not picked.
double unpicked_factor(const backlog_split& split, std::size_t backlog, const pick_bias& bias) {
    double busy = 0;
    double picked = 0;
    for (std::size_t length = 1; length < bias.by_length.size(); ++length) {
        const double share = split.share(length, backlog);
        busy += share;
        picked += share * bias.by_length[length];
    }
    return busy > 0 && bias.mean < 1 - 1e-9 ? (1 - picked / busy) / (1 - bias.mean) : 1;
}

}  // namespace

port_shape::port_shape(std::size_t queue_count, series batch_sizes, std::size_t longest_backlog)
    : queues(queue_count),
      batch(std::move(batch_sizes)),
      most(longest_backlog),
      woken(wakings(queues, batch)) {
    series with(batch.size());
    series without(batch.size());
    for (std::size_t cells = 0; cells < batch.size(); ++cells) {
        series certain(cells + 1);
        certain[cells] = 1;
        by_size.push_back(wakings(queues, certain));
        if (cells > 0) with[cells - 1] = batch[cells] * static_cast<double>(cells);
        without[cells] = batch[cells] * static_cast<double>(queues - cells);
    }
    beside_arrival = wakings(queues - 1, normalised(with));
    beside_idle = wakings(queues - 1, normalised(without));
}

port_chain::port_chain(const port_shape& shape, const port_guess& guess, double mean_length,
                       const pick_bias* bias)
    : shape_(shape),
      guess_(guess),
      split_(shape.queues, guess.log_weights, shape.most, static_cast<double>(shape.most) / 2),
      backlogs_(
          tilted_to_mean(log_backlogs(bias), mean_length * static_cast<double>(shape.queues))) {}

// P(the backlog falls), then P(it rises by at least 0, 1, 2, …).
series port_chain::steps_from(std::size_t backlog, const series_table& missed,
                              const pick_bias* bias) const {
    series busy = split_.busy(backlog);
    if (bias != nullptr) {
        const double factor = unpicked_factor(split_, backlog, *bias);
        double power = 1;
        for (double& mass : busy) mass *= std::exchange(power, power * factor);
    }
    const double full = std::min(1.0, split_.share(guess_.log_weights.size() - 1, backlog));
    series steps(shape_.batch.size() + 1);
    series accepted(shape_.batch.size() + 1);
    accepted[0] = 1;
    for (std::size_t cells = 0; cells < shape_.batch.size(); ++cells) {
        const double stays = std::min(1.0, dot(busy, missed[cells]));
        for (std::size_t k = cells + 1; k-- > 0;) {
            steps[k] += shape_.batch[cells] * accepted[k] * (1 - stays);
            steps[k + 1] += shape_.batch[cells] * accepted[k] * stays;
            accepted[k + 1] += accepted[k] * (1 - full);
            accepted[k] *= full;
        }
    }
    for (std::size_t k = steps.size() - 1; k > 1; --k) steps[k - 1] += steps[k];
    return steps;
}

// The flow down across each level equals the flow up.
series port_chain::log_backlogs(const pick_bias* bias) const {
    series not_served = guess_.served;
    for (double& value : not_served) value = 1 - std::clamp(value, 0.0, 1.0);
    series_table missed;
    for (const series_table& woken : shape_.by_size) {
        missed.push_back(before_arrivals(woken, not_served));
    }

    series logs(shape_.most + 1, -std::numeric_limits<double>::infinity());
    // rising[k]: the flow from below to k levels above this one or more, over this one's mass.
    series rising(shape_.batch.size() + 1);
    for (std::size_t backlog = split_.first(); backlog <= split_.last(); ++backlog) {
        const series steps = steps_from(backlog, missed, bias);
        const double ratio = (rising[1] + rarest_step) / (steps[0] + rarest_step);
        logs[backlog] = backlog == split_.first() ? 0 : logs[backlog - 1] + std::log(ratio);
        for (std::size_t k = 1; k + 1 < rising.size(); ++k) {
            rising[k] = rising[k + 1] / ratio + steps[k + 1];
        }
    }
    return logs;
}

series port_chain::degrees() const {
    return after_arrivals(shape_.woken, split_.busy(backlogs_));
}

by_arrival port_chain::share_of(const series& value) const {
    series by_others(shape_.queues);
    for (std::size_t others = 0; others < shape_.queues; ++others) {
        by_others[others] = value[others + 1] / static_cast<double>(others + 1);
    }
    return {split_.given_length(backlogs_, before_arrivals(shape_.beside_arrival, by_others)),
            split_.given_length(backlogs_, before_arrivals(shape_.beside_idle, by_others))};
}

pick_bias port_chain::bias() const {
    const series by_length = share_of(series(shape_.queues + 1, 1.0)).idle;
    series busy = lengths();
    busy[0] = 0;
    return {by_length, dot(normalised(busy), by_length)};
}

double port_chain::cut_off() const {
    const std::size_t all_full = shape_.queues * (guess_.log_weights.size() - 1);
    return (split_.first() > 0 ? backlogs_[split_.first()] : 0) +
           (split_.last() < all_full ? backlogs_[split_.last()] : 0);
}

}  // namespace crosspoint::analytical
