#include "rtl_models/pins/resequencer.hpp"

#include <utility>

namespace crosspoint::rtl {

std::uint64_t resequencer::enter(beat entering) {
    is_between_packets_ = entering.last;
    places_.push_back({std::move(entering)});
    return first_number_ + places_.size() - 1;
}

void resequencer::settle(std::uint64_t number, bool was_dropped) {
    places_[number - first_number_].state = was_dropped ? fate::dropped : fate::arrived;
}

void resequencer::release(bool whole_packets, std::deque<beat>& delivered,
                          std::vector<beat>& lost) {
    while (settled_ < places_.size() && places_[settled_].state != fate::crossing) {
        const place& newest = places_[settled_++];
        is_damaged_ |= newest.state == fate::dropped;
        if (whole_packets && !newest.held.last) continue;
        for (; settled_ > 0; --settled_, ++first_number_) {
            beat& oldest = places_.front().held;
            is_damaged_ ? lost.push_back(std::move(oldest))
                        : delivered.push_back(std::move(oldest));
            places_.pop_front();
        }
        is_damaged_ = false;
    }
}

}  // namespace crosspoint::rtl
