#include "rtl_models/unslotted/booking_fabric.hpp"

#include <span>

namespace crosspoint::rtl {

booking_fabric::booking_fabric(const packet_switch_config& config)
    : bookings_(checked(config).inputs),
      latest_(config.outputs + 1),
      free_from_(latest_.size() * config.planes),
      planes_(config.planes),
      spare_output_(config.outputs),
      new_heads_(config.inputs + 1),
      timers_(config.inputs, 0) {
    for (unsigned port = 0; port < config.inputs; ++port) inputs_.emplace_back(config, port);
    for (unsigned port = 0; port <= config.outputs; ++port)
        outputs_.emplace_back(config, port % config.outputs);
}

// Heads that are blocked together go in round-robin order, from the input after the one that their
// output has granted last. Bookings that have not yet started do not count as grants.
void booking_fabric::book_together(tick now) {
    contenders_.clear();
    for (const unsigned input : std::span(new_heads_.data(), new_head_count_)) {
        turn granted = latest_[inputs_[input].head().output];
        while (granted.start > now) granted = bookings_[granted.input].before;
        const std::uint32_t distance = input - (granted.input + 1);
        contenders_.push_back(std::uint64_t{distance} << 32 | input);
    }
    std::sort(contenders_.begin(), contenders_.end());
    for (const std::uint64_t each : contenders_) book_head(static_cast<std::uint32_t>(each), now);
}

void booking_fabric::begin_epoch(tick now) {
    timers_ = near_timers(static_cast<unsigned>(inputs_.size()), now);
    for (unsigned input = 0; input < inputs_.size(); ++input) {
        if (inputs_[input].size() > 0) timers_.set(input, bookings_[input].transfer.end);
    }
}

packet_inventory booking_fabric::held() const {
    packet_inventory sum;
    for (const packet_queue& queue : inputs_) queue.count_into(sum);
    return sum;
}

}  // namespace crosspoint::rtl
