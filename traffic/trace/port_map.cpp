#include "traffic/trace/port_map.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace crosspoint::traffic {

port_map::port_map(pattern destinations, std::uint64_t seed)
    : destinations_(std::move(destinations)), random_(seed, "trace", 0) {}

port_map::route port_map::place(const trace_packet& packet, const trace_reader& reader) {
    const auto port_of = [&](endpoint end, unsigned ports, std::string_view side,
                             std::string_view key) {
        if (end.is == endpoint::kind::address) return end.value % ports;
        if (end.value < ports) return end.value;
        throw std::invalid_argument(fmt::format(
            "{0}: there is no {1} {2}: the {1}s are numbered 0 to {3}; set `{4}` to {5} or more",
            reader.locate(packet), side, end.value, ports - 1, key, end.value + 1));
    };
    const unsigned inputs = destinations_.inputs();
    const unsigned outputs = destinations_.outputs();
    route found;
    found.input = packet.source.is == endpoint::kind::unknown
                      ? random_.below(inputs)
                      : port_of(packet.source, inputs, "input", "ports");
    found.output = packet.destination.is == endpoint::kind::unknown
                       ? destinations_.draw(found.input, random_)
                       : port_of(packet.destination, outputs, "output",
                                 outputs == inputs ? "ports" : "outputs");
    return found;
}

}  // namespace crosspoint::traffic
