#include "rtl_models/queues/output_groups.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "rtl_models/arbiters/shuffle.hpp"

namespace crosspoint::rtl {

output_groups::output_groups(unsigned groups, unsigned channels, buffer_size buffer,
                             std::uint64_t seed)
    : channels_(channels),
      capacity_(std::uint64_t{channels} + buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      storage_(groups),
      order_stream_(seed, "arrival-order", 0) {
    if (groups == 0 || channels == 0) {
        throw std::invalid_argument("output buffers need at least one group and one channel");
    }
}

void output_groups::admit(const cell_list& arrivals, cell_list& dropped) {
    shuffled_ = arrivals;
    shuffle(shuffled_, order_stream_);
    storage_.reserve(arrivals.size());
    for (const cell arrival : shuffled_) {
        if (storage_.size(arrival.output()) < capacity_) [[likely]] {
            storage_.push(arrival.output(), arrival);
        } else {
            dropped.push_back(arrival);
        }
    }
}

void output_groups::read(cell_list& sent) const {
    for (unsigned group = 0; group < storage_.count(); ++group) {
        storage_.for_first(group, std::min(storage_.size(group), channels_),
                           [&](cell leaving) { sent.push_back(leaving); });
    }
}

void output_groups::release(cell_list& sent) {
    cell* next = sent.open(storage_.count() * channels_);
    for (unsigned group = 0; group < storage_.count(); ++group) {
        for (auto left = std::min(storage_.size(group), channels_); left > 0; --left) {
            *next++ = storage_.pop(group);
        }
    }
    sent.close(next);
}

}  // namespace crosspoint::rtl
