#include "designs/streams/lone_latency.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <algorithm>
#include <limits>

namespace crosspoint::designs {
namespace {

constexpr unsigned lone_beats = 256;
/// For a switch that needs some cycles after its reset, or after a beat, to be ready again.
constexpr unsigned cycles_after_reset = 64;
constexpr unsigned cycles_between_beats = 8;

std::optional<std::uint64_t> time_one_beat(const switch_terms& terms, stream_device& device,
                                           stream_ports& ports, unsigned input, unsigned output) {
    ports.sources[input] = {.valid = true, .output = output};
    std::optional<std::uint64_t> latency;
    for (std::uint64_t cycle = 0; cycle <= terms.max_latency; ++cycle) {
        device.cycle(ports);
        if (!latency && ports.delivers(output)) latency = cycle;
        if (ports.accepts(input)) ports.sources[input].valid = false;
        if (latency && !ports.sources[input].valid) return latency;
    }
    return std::nullopt;
}

}  // namespace

std::optional<lone_latency> measure_lone_latency(const switch_terms& terms, stream_device& device) {
    traffic::random_stream random{1, "lone beats", 0};
    stream_ports ports{terms};
    device.power_up();
    for (unsigned idle = 0; idle < cycles_after_reset; ++idle) device.cycle(ports);
    const unsigned flows = terms.inputs * terms.outputs;
    const unsigned beats = flows < lone_beats ? lone_beats / flows * flows : lone_beats;
    lone_latency found{.least = std::numeric_limits<std::uint64_t>::max()};
    for (unsigned count = 0; count < beats; ++count) {
        const unsigned flow = flows <= lone_beats ? count % flows : random.below(flows);
        const std::optional<std::uint64_t> latency =
            time_one_beat(terms, device, ports, flow % terms.inputs, flow / terms.inputs);
        if (!latency) return std::nullopt;
        found.least = std::min(found.least, *latency);
        found.most = std::max(found.most, *latency);
        found.mean += static_cast<double>(*latency);
        // A gap of random length meets a switch that serves its ports in turn at every phase.
        for (unsigned idle = cycles_between_beats + random.below(terms.inputs); idle > 0; --idle) {
            device.cycle(ports);
        }
    }
    found.mean /= beats;
    return found;
}

}  // namespace crosspoint::designs
