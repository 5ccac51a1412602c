#include "tb/measure/occupancy.hpp"

#include <algorithm>

namespace crosspoint::tb {
namespace {

// When a timeline has this many steps, they are joined in pairs.
constexpr std::size_t most_timeline_steps = 512;

}  // namespace

port_occupancy::port_occupancy(unsigned inputs, unsigned outputs, std::uint64_t unit)
    : inputs_(inputs), unit_(unit), ports_(inputs + outputs), step_(unit) {}

port_occupancy::level port_occupancy::present_level() const {
    level found{total_, 0, 0};
    for (std::size_t port = 0; port < ports_.size(); ++port) {
        std::int64_t& most = found[port < inputs_ ? 1 : 2];
        most = std::max(most, ports_[port].held);
    }
    return found;
}

void port_occupancy::note_levels(std::uint64_t until) {
    level most{total_, 0, 0};
    for (const std::array<unsigned, 2>& ends : entered_) {
        for (std::size_t side = 0; side < ends.size(); ++side) {
            account& port = ports_[ends[side]];
            port.peak = std::max(port.peak, port.held);
            most[1 + side] = std::max(most[1 + side], port.held);
        }
    }
    for (std::size_t part = 0; part < most.size() && now_ < charted_until_; ++part)
        levels_.back()[part] = std::max(levels_.back()[part], most[part]);
    entered_.clear();
    for (; charted_until_ < until; charted_until_ += step_) {
        if (levels_.size() == most_timeline_steps) {
            for (std::size_t at = 0; at < levels_.size(); at += 2) {
                std::transform(levels_[at].begin(), levels_[at].end(), levels_[at + 1].begin(),
                               levels_[at / 2].begin(), [](std::int64_t one, std::int64_t next) {
                                   return std::max(one, next);
                               });
            }
            levels_.resize(most_timeline_steps / 2);
            step_ *= 2;
        }
        levels_.push_back(present_level());
    }
}

void port_occupancy::restart() {
    for (account& port : ports_) port = {.held = port.held, .peak = port.held};
    start_ = charted_until_ = now_;
    since_start_ = 0;
    levels_.clear();
    step_ = unit_;
}

void port_occupancy::report(result& measured) const {
    if (now_ == start_) return;
    for (breakdown& table : measured.breakdowns) {
        if (table.name != "inputs" && table.name != "outputs") continue;
        for (breakdown::row& row : table.rows) {
            const account& port =
                ports_.at((table.name == "inputs" ? 0 : inputs_) + row.labels.front().second);
            const double area = port.times + static_cast<double>(port.held) * since_start_;
            row.figures["queue_mean"] = area / static_cast<double>(now_ - start_);
            row.figures["queue_max"] = static_cast<double>(port.peak);
        }
    }
    constexpr std::array names{"occupancy", "fullest_input", "fullest_output"};
    for (std::size_t part = 0; part < names.size(); ++part) {
        time_series& series = measured.timelines[names.at(part)];
        series = {.step = static_cast<double>(step_) / static_cast<double>(unit_)};
        for (const level& each : levels_) series.values.push_back(static_cast<double>(each[part]));
    }
}

}  // namespace crosspoint::tb
