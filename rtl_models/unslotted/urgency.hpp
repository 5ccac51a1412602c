#pragma once

#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/traffic/random_stream.hpp>

namespace crosspoint::rtl {

/// Which packets are urgent under `input_order::priority`. It is a random but fixed function of the
/// packet, so that a packet needs no field for it and a monitor can tell too.
class urgency {
public:
    explicit urgency(const packet_switch_config& config)
        : stream_(config.seed, "urgent", 0), share_(config.urgent_share) {}

    [[nodiscard]] bool operator()(const packet& which) const {
        const std::uint64_t bits = stream_.peek(stream_.peek(which.arrival) + which.input);
        return static_cast<double>(bits >> 11) * 0x1p-53 < share_;
    }

private:
    traffic::random_stream stream_;
    double share_;
};

}  // namespace crosspoint::rtl
