#include "explore/rare/pool_survey.hpp"

#include <algorithm>
#include <cmath>

#include "rtl_models/pools/pool_terms.hpp"

namespace crosspoint::explore {

pool_survey::pool_survey(const trajectory& path)
    : limit_(static_cast<double>(path.bank(0).pool->limit())),
      alpha_(path.bank(0).pool->policy == rtl::sharing::dynamic ? path.bank(0).pool->alpha : 0),
      lengths_(path.bank(0).lengths.size()),
      senders_(lengths_.size()) {
    constexpr unsigned looks = 4096;
    trajectory probe = path.branch(0);
    for (unsigned look = 0; look < looks; ++look) {
        probe.advance({.slots = 4}, [](const tb::slot_events&) {});
        usual_free_ += static_cast<double>(probe.bank(0).free) / looks;
    }
    overflow_ = static_cast<std::uint64_t>(std::min(room(0, usual_free_), usual_free_)) + 1;
}

double pool_survey::room(double length, double free) const {
    if (alpha_ == 0) return limit_ - length;
    return std::min(limit_ - length, (alpha_ * free - length) / (1 + alpha_));
}

// Returns the free cells. Departures are spread over the slot, as the arrivals are revealed.
double pool_survey::project(const trajectory& path) {
    const rtl::buffer_bank bank = path.bank(0);
    const std::size_t classes = lengths_.size() / path.size().outputs;
    const double done = static_cast<double>(path.revealed()) / path.size().inputs;
    std::copy(bank.lengths.begin(), bank.lengths.end(), lengths_.begin());
    std::fill(senders_.begin(), senders_.end(), 0);
    for (const rtl::cell arrival : path.arrivals()) {
        if (arrival.input() >= path.revealed()) continue;
        const std::size_t queue =
            arrival.output() * classes + (classes > 1 ? traffic::class_of(arrival) : 0);
        ++lengths_[queue];
        senders_[queue] += (arrival.marks() & rtl::cell::last) == 0 ? 1.0F : 0.0F;
    }
    double stored = 0;
    double growth = 0;
    for (std::size_t first = 0; first < lengths_.size(); first += classes) {
        bool has_sent = false;
        for (std::size_t queue = first; queue < first + classes; ++queue) {
            if (lengths_[queue] == 0) continue;
            if (!has_sent) lengths_[queue] -= bank.lengths[queue] > 0 ? done : 1;
            has_sent = true;
            stored += bank.lengths[queue];
            growth += lengths_[queue] - bank.lengths[queue];
        }
    }
    // Copies that share a place are taken to go on sharing as they do now.
    const auto places = static_cast<double>(bank.pool->capacity() - bank.free);
    return static_cast<double>(bank.free) - growth * (stored > 0 ? places / stored : 1);
}

busy_queue* pool_survey::add(std::size_t number, double room_left) {
    const double length = static_cast<double>(overflow_ - 1) - room_left;
    if (length <= 0) return nullptr;
    busy_queue& added =
        busy_.emplace_back(busy_queue{common_, static_cast<std::uint32_t>(number),
                                      static_cast<std::uint32_t>(std::ceil(length)), false});
    added.seen[own_length] = static_cast<float>(length);
    added.seen[shortness] = static_cast<float>(1 / (1 + length));
    return &added;
}

std::span<const busy_queue> pool_survey::take(const trajectory& path) {
    const double free = project(path);
    busy_.clear();
    common_ = {};
    common_[constant] = 1;
    common_[time_to_service] =
        1 - static_cast<float>(path.revealed()) / static_cast<float>(path.size().inputs);
    features whole{};
    for (std::size_t queue = 0; queue < lengths_.size(); ++queue) {
        const auto length = static_cast<float>(lengths_[queue]);
        common_[all_senders] += senders_[queue];
        whole[row_rivals] += std::min(length, 1.0F);
        whole[row_pressure] += length * length;
        whole[column_pressure] += std::sqrt(length);
        whole[column_senders] += std::max(0.0F, senders_[queue] - 1);
        whole[senders_distance] += senders_[queue] * std::min(length / 4, 1.0F);
    }
    for (std::size_t queue = 0; queue < lengths_.size(); ++queue) {
        if (lengths_[queue] <= 0) continue;
        busy_queue* const added = add(queue, room(lengths_[queue], free));
        if (added == nullptr) continue;
        added->seen[own_senders] = senders_[queue];
        if (alpha_ > 0) added->seen[other_backlog] = static_cast<float>(usual_free_ - free);
    }
    // Few long queues drain more slowly than many short ones.
    if (busy_queue* const pool = alpha_ > 0 ? nullptr : add(lengths_.size(), free)) {
        whole[row_pressure] = std::sqrt(whole[row_pressure]);
        whole[upstream_backlog] = 1;  // Its own constant, beside that of the queues.
        for (std::size_t each = 0; each < feature_count; ++each) pool->seen[each] += whole[each];
    }
    return busy_;
}

}  // namespace crosspoint::explore
