#include "analytical/backlog/split.hpp"

#include <algorithm>
#include <crosspoint/analytical/errors.hpp>
#include <utility>

namespace crosspoint::analytical {
namespace {

constexpr double smallest_weight = 1e-280;

// Adds one busy queue to `busy` others. Only the backlogs that they can hold are visited.
series add_busy_queue(const series& backlogs, std::size_t busy, const series& lengths) {
    series sum(backlogs.size());
    const std::size_t end = busy * (lengths.size() - 1) + 1;
    for (std::size_t length = 1; length < std::min(lengths.size(), sum.size()); ++length) {
        const double weight = lengths[length];
        const std::size_t stop = std::min(end, sum.size() - length);
        for (std::size_t y = busy; y < stop; ++y) sum[y + length] += weight * backlogs[y];
    }
    return sum;
}

}  // namespace

backlog_split::backlog_split(std::size_t queues, const series& log_weights, std::size_t most,
                             double typical)
    : queues_(queues),
      weights_(tilted_to_mean(log_weights, typical / static_cast<double>(queues))),
      busy_count_(busy_among(queues)) {
    series busy_length = weights_;
    busy_length[0] = 0;
    busy_length = normalised(std::move(busy_length));
    by_busy_.emplace_back(most + 1)[0] = 1;
    for (std::size_t busy = 0; busy < std::min(queues, most); ++busy) {
        by_busy_.push_back(add_busy_queue(by_busy_.back(), busy, busy_length));
    }
    all_ = weigh(busy_count_);
    others_ = weigh(busy_among(queues - 1));

    first_ = last_ = std::max_element(all_.begin(), all_.end()) - all_.begin();
    if (!(all_[first_] > smallest_weight)) {
        throw not_converged("the queue lengths left the range of a double");
    }
    while (first_ > 0 && all_[first_ - 1] > smallest_weight) --first_;
    while (last_ < most && all_[last_ + 1] > smallest_weight) ++last_;
}

series backlog_split::busy(std::size_t backlog) const {
    series distribution(std::min(by_busy_.size(), backlog + 1));
    const double scale = 1 / all_[backlog];
    for (std::size_t count = 0; count < distribution.size(); ++count) {
        distribution[count] = by_busy_[count][backlog] * scale * busy_count_[count];
    }
    return distribution;
}

series backlog_split::busy(const series& backlogs) const {
    series scaled(last_ + 1);
    for (std::size_t y = first_; y <= last_; ++y) scaled[y] = backlogs[y] / all_[y];
    series distribution(queues_ + 1);
    for (std::size_t count = 0; count < by_busy_.size(); ++count) {
        distribution[count] = busy_count_[count] * dot(by_busy_[count], scaled);
    }
    return distribution;
}

series backlog_split::both_longest() const {
    series both(all_.size());
    if (queues_ < 2) return both;
    const series rest = weigh(busy_among(queues_ - 2));
    const std::size_t held = 2 * (weights_.size() - 1);
    for (std::size_t y = std::max(first_, held); y <= last_; ++y) {
        both[y] = weights_.back() * rest[y - held] / all_[y] * weights_.back();
    }
    return both;
}

series backlog_split::lengths(const series& backlogs) const {
    return by_length(backlogs, others_);
}

series backlog_split::given_length(const series& backlogs, const series& value) const {
    series valued = busy_among(queues_ - 1);
    for (std::size_t busy = 0; busy < queues_; ++busy) valued[busy] *= value[busy];
    series means = by_length(backlogs, weigh(valued));
    const series probability = lengths(backlogs);
    for (std::size_t length = 0; length < means.size(); ++length) {
        // A length too rare to represent behaves like the one below it.
        means[length] = probability[length] > smallest_weight ? means[length] / probability[length]
                        : length > 0                          ? means[length - 1]
                                                              : value.back();
    }
    return means;
}

// The rarer of idle and busy is counted: in overload 1 − P(busy) would round P(idle) away.
series backlog_split::busy_among(std::size_t queues) const {
    if (weights_[0] > 0.5) return binomial(queues, total({weights_.begin() + 1, weights_.end()}));
    const series idle = binomial(queues, weights_[0]);
    return {idle.rbegin(), idle.rend()};
}

series backlog_split::weigh(const series& busy_count) const {
    series sum(by_busy_[0].size());
    for (std::size_t busy = 0; busy < std::min(busy_count.size(), by_busy_.size()); ++busy) {
        const double factor = busy_count[busy];
        const series& row = by_busy_[busy];
        for (std::size_t y = busy; y < row.size(); ++y) sum[y] += factor * row[y];
    }
    return sum;
}

series backlog_split::by_length(const series& backlogs, const series& others) const {
    series sums(weights_.size());
    for (std::size_t y = first_; y <= last_; ++y) {
        const double scale = backlogs[y] / all_[y];
        for (std::size_t length = 0; length < std::min(sums.size(), y + 1); ++length) {
            sums[length] += scale * others[y - length] * weights_[length];
        }
    }
    return sums;
}

series_table wakings(std::size_t queues, const series& batch) {
    series_table table(queues + 1, series(batch.size()));
    for (std::size_t cells = 0; cells < std::min(batch.size(), queues + 1); ++cells) {
        if (batch[cells] == 0) continue;
        for (std::size_t busy = 0; busy <= queues; ++busy) {
            const series woken = hypergeometric(queues, queues - busy, cells);
            for (std::size_t k = 0; k <= cells; ++k) table[busy][k] += batch[cells] * woken[k];
        }
    }
    for (std::size_t busy = 0; busy <= queues; ++busy) {
        table[busy].resize(std::min(batch.size(), queues - busy + 1));
    }
    return table;
}

series before_arrivals(const series_table& wakings, const series& value) {
    series means(wakings.size());
    for (std::size_t busy = 0; busy < wakings.size(); ++busy) {
        for (std::size_t k = 0; k < wakings[busy].size(); ++k) {
            means[busy] += wakings[busy][k] * value[busy + k];
        }
    }
    return means;
}

series after_arrivals(const series_table& wakings, const series& busy) {
    series after(wakings.size());
    for (std::size_t before = 0; before < busy.size(); ++before) {
        for (std::size_t k = 0; k < wakings[before].size(); ++k) {
            after[before + k] += busy[before] * wakings[before][k];
        }
    }
    return after;
}

}  // namespace crosspoint::analytical
