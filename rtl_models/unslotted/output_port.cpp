#include "rtl_models/unslotted/output_port.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace crosspoint::rtl {

const packet_switch_config& checked(const packet_switch_config& config) {
    const auto require = [](bool holds, const char* rule) {
        if (!holds) throw std::invalid_argument(std::string("packet switch: ") + rule);
    };
    require(config.inputs >= 1 && config.outputs >= 1, "inputs and outputs must be at least 1");
    require(config.buffer.value_or(1) >= 1, "buffer must be at least 1");
    require(config.output_buffer.value_or(1) >= 1, "output_buffer must be at least 1");
    require(config.planes >= 1, "planes must be at least 1");
    require(config.speedup >= 1 && std::isfinite(config.speedup), "speedup must be at least 1");
    require(config.line_rates.empty() || config.line_rates.size() == config.outputs,
            "line_rates needs one rate per output");
    for (const double rate : config.line_rates)
        require(rate > 0 && std::isfinite(rate), "line_rates must be positive");
    return config;
}

output_timing::output_timing(const packet_switch_config& config, unsigned port)
    : line_scale_(config.line_rates.empty() ? 1 : 1 / config.line_rates.at(port)),
      transfer_scale_(line_scale_ / config.speedup) {}

output_port::output_port(const packet_switch_config& config, unsigned port)
    : free_planes_(config.planes),
      order_(config.order),
      timing_(config, port),
      stream_(config.seed, "grant", port),
      capacity_(config.output_buffer) {}

void output_port::hold(const packet_transfer& granted) {
    while (!leaving_.empty() && leaving_.front() <= granted.start) leaving_.pop_front();
    leaving_.push_back(granted.sent);
    if (leaving_.size() == capacity_) room_from_ = leaving_.front();
}

std::size_t output_port::choose_out_of_order() const {
    const auto count = static_cast<std::uint32_t>(blocked_.size() - first_);
    if (order_ == grant_order::random)
        return first_ + traffic::random_stream::uniform_below(stream_.peek(), count);
    if (order_ == grant_order::last_blocked) return blocked_.size() - 1;
    const auto nearer = [this](const auto& a, const auto& b) { return comes_first(a, b); };
    return std::min_element(blocked_.end() - count, blocked_.end(), nearer) - blocked_.begin();
}

void output_port::forget_granted() {
    blocked_.erase(blocked_.begin(), blocked_.begin() + static_cast<std::ptrdiff_t>(first_));
    first_ = 0;
}

void output_port::sort_tie() {
    const auto first = blocked_.end() - simultaneous_;
    for (auto at = blocked_.end() - 1; at != first && comes_first(at[0], at[-1]); --at)
        std::swap(at[0], at[-1]);
}

}  // namespace crosspoint::rtl
