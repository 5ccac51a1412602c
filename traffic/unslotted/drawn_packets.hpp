#pragma once

/// Packets whose lengths and destinations are drawn independently of their times. Each input has
/// its own streams, so its packets do not depend on the other inputs or on the fabric.

#include <memory>
#include <vector>

#include "traffic/packet_source.hpp"
#include "traffic/pattern.hpp"
#include "traffic/port_streams.hpp"
#include "traffic/unslotted/packet_lengths.hpp"

namespace crosspoint::traffic {

class packet_maker {
public:
    packet_maker(pattern destinations, packet_lengths lengths, std::uint64_t seed);

    packet_arrival make(unsigned input, double time) {
        return {time, lengths_.draw(length_streams_[input]), input,
                destinations_.draw(input, destination_streams_[input])};
    }
    /// The same for many packets that have their time and input.
    void complete(std::span<packet_arrival> packets);

private:
    pattern destinations_;
    packet_lengths lengths_;
    port_streams destination_streams_;
    port_streams length_streams_;
};

/// A rate of 0 never sends.
std::unique_ptr<arrival_process> poisson_arrivals(double rate, std::uint64_t seed, unsigned input);

/// The packets of one process per input, in time order.
std::unique_ptr<packet_source> merge_inputs(std::vector<std::unique_ptr<arrival_process>> inputs,
                                            packet_maker maker);

}  // namespace crosspoint::traffic
