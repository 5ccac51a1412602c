#include "tb/measure/batch_series.hpp"

#include <algorithm>
#include <functional>

namespace crosspoint::tb {
namespace {

void absorb(batch& into, const batch& other) {
    std::transform(into.sums.begin(), into.sums.end(), other.sums.begin(), into.sums.begin(),
                   std::plus{});
    into.delays.merge(other.delays);
}

}  // namespace

std::uint64_t batch_series::next_length() {
    if (batches_.size() < capacity) return length_;
    for (std::size_t index = 0; index < capacity / 2; ++index) {
        batch merged = std::move(batches_[2 * index]);
        batch& second = batches_[2 * index + 1];
        absorb(merged, second);
        spare_sums_.push_back(std::move(second.sums));
        batches_[index] = std::move(merged);
    }
    batches_.resize(capacity / 2);
    return length_ *= 2;
}

batch batch_series::blank(std::size_t sum_count) {
    batch made;
    if (!spare_sums_.empty()) {
        made.sums = std::move(spare_sums_.back());
        spare_sums_.pop_back();
    }
    made.sums.assign(sum_count, 0);
    return made;
}

void batch_series::add(batch next) {
    if (next.sums[time_sum] > 0) {
        batches_.push_back(std::move(next));
    } else if (!batches_.empty()) {
        absorb(batches_.back(), next);
    }
}

std::vector<batch> batch_series::merged_by(unsigned factor) const {
    const std::size_t groups = (batches_.size() + factor - 1) / factor;
    std::vector<batch> merged;
    for (std::size_t index = 0; index < batches_.size(); ++index) {
        if (index * groups / batches_.size() == merged.size()) {
            merged.push_back(batches_[index]);
        } else {
            absorb(merged.back(), batches_[index]);
        }
    }
    return merged;
}

std::vector<double> batch_series::sums(std::size_t index) const {
    std::vector<double> values;
    values.reserve(batches_.size());
    for (const batch& each : batches_) values.push_back(each.sums[index]);
    return values;
}

std::vector<double> batch_series::mean_backlogs() const {
    std::vector<double> values;
    for (const batch& each : batches_)
        values.push_back(each.sums[backlog_sum] / each.sums[time_sum]);
    return values;
}

}  // namespace crosspoint::tb
