#pragma once

#include <algorithm>
#include <cstdint>

#include "traffic/trace/trace_packet.hpp"

namespace crosspoint::traffic {

/// Tells a column of gaps between packets from one of times that are somewhat out of order. Gaps
/// fall about as often as they rise, and keep returning to near their least value.
class gap_detector {
public:
    void add(const trace_packet& packet) {
        const long double value = packet.seconds;
        const bool same_flow =
            packet.source == last_.source && packet.destination == last_.destination;
        // The first gap is usually 0, and says nothing.
        if (++packets_ == 2) least_ = most_ = value;
        if (packets_ > 2) {
            const bool falls = value < last_.seconds;
            changes_ += value != last_.seconds ? 1 : 0;
            falls_ += falls ? 1 : 0;
            // A file that lists one flow after another steps back only where a flow ends.
            falls_within_flows_ += falls && (same_flow || !was_same_flow_) ? 1 : 0;
            least_ = std::min(least_, value);
            most_ = std::max(most_, value);
            low_values_ += value - least_ < most_ - value ? 1 : 0;
        }
        was_same_flow_ = packets_ > 1 && same_flow;
        last_ = packet;
    }

    [[nodiscard]] bool sees_gaps() const {
        return falls_ >= 2 && falls_within_flows_ > 0 && 4 * falls_ >= changes_ &&
               4 * low_values_ >= packets_;
    }
    [[nodiscard]] std::uint64_t packets() const { return packets_; }
    [[nodiscard]] std::uint64_t falls() const { return falls_; }

private:
    trace_packet last_;
    bool was_same_flow_ = false;
    long double least_ = 0;
    long double most_ = 0;
    std::uint64_t packets_ = 0;
    std::uint64_t changes_ = 0;
    std::uint64_t falls_ = 0;
    std::uint64_t falls_within_flows_ = 0;
    std::uint64_t low_values_ = 0;
};

}  // namespace crosspoint::traffic
