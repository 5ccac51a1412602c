#include "rtl_models/queues/output_groups.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "rtl_models/arbiters/shuffle.hpp"

namespace crosspoint::rtl {

output_groups::output_groups(unsigned groups, unsigned channels, buffer_size buffer,
                             std::uint64_t seed)
    : channels_(channels),
      capacity_(std::uint64_t{channels} +
                buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      storage_(groups),
      order_stream_(seed, "arrival-order", 0) {
    if (groups == 0 || channels == 0) {
        throw std::invalid_argument("output buffers need at least one group and one channel");
    }
}

void output_groups::admit(const cell_list& arrivals, cell_list& dropped) {
    // The shuffle only decides whose turn it is: one input's cells then follow in their own order.
    turns_ = arrivals;
    shuffle(turns_, order_stream_);
    following_.resize(std::max<std::size_t>(following_.size(), arrivals.size()));
    for (std::uint32_t index = arrivals.size(); index-- > 0;) {
        following_[index] = std::exchange(next_of_input_[arrivals[index].input()], index);
    }
    const std::uint64_t buffer = capacity_ - channels_;
    cell_queues::editor queues(storage_, arrivals.size());
    for (const cell turn : turns_) {
        std::uint32_t& next = next_of_input_[turn.input()];
        const cell arrival = arrivals[std::exchange(next, following_[next])];
        const unsigned group = arrival.output();
        if (queues.size(group) < buffer || queues.size(group) < buffer + channels_of(group))
            [[likely]] {
            queues.push(group, arrival);
        } else {
            dropped.push_back(arrival);
        }
    }
}

void output_groups::read(cell_list& sent) const {
    for (unsigned group = 0; group < storage_.count(); ++group) {
        storage_.for_first(group, std::min(storage_.size(group), channels_of(group)),
                           [&](cell leaving) { sent.push_back(leaving); });
    }
}

void output_groups::release(cell_list& sent) {
    cell_queues::editor queues(storage_, 0);
    cell* next = sent.open(storage_.count() * channels_);
    const bool all_ready = ready_.all();
    for (unsigned group = 0; group < storage_.count(); ++group) {
        if (!all_ready && !ready_.takes(group)) continue;
        for (auto left = std::min(queues.size(group), channels_); left > 0; --left) {
            *next++ = queues.pop(group);
        }
    }
    sent.close(next);
}

}  // namespace crosspoint::rtl
