#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include "traffic/pattern.hpp"
#include "traffic/trace/trace_reader.hpp"

namespace crosspoint::traffic {

/// Gives the packets of a trace their ports, in order. For one seed, every pass gives the same.
class port_map {
public:
    struct route {
        unsigned input = 0;
        unsigned output = 0;
    };

    port_map(pattern destinations, std::uint64_t seed);

    /// Refuses a port number that the switch does not have; `reader` says where it stands.
    route place(const trace_packet& packet, const trace_reader& reader);

private:
    pattern destinations_;
    random_stream random_;
};

}  // namespace crosspoint::traffic
