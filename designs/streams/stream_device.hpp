#pragma once

#include <cstdint>
#include <iosfwd>
#include <vector>

#include "designs/streams/switch_terms.hpp"

namespace crosspoint::designs {

/// The pins that a source drives. They may show anything while `valid` is low.
struct source_pins {
    bool valid = false;
    bool last = true;
    unsigned output = 0;
    std::uint64_t data = 0;  ///< Wider data repeats these bits, rotated.
};

/// The pins that a sink reads.
struct sink_pins {
    bool valid = false;
    bool last = true;
    std::uint64_t data = 0;  ///< The lowest 64 bits.
    /// A hash of how the bits above them differ from those that were sent with `data`; 0 if none
    /// do.
    std::uint64_t damage = 0;

    bool operator==(const sink_pins&) const = default;
};

/// All ports of a switch in one cycle.
struct stream_ports {
    explicit stream_ports(const switch_terms& terms)
        : sources(terms.inputs),
          sink_ready(terms.outputs, 1),
          source_ready(terms.inputs),
          sinks(terms.outputs) {}

    // To the switch.
    std::vector<source_pins> sources;
    std::vector<std::uint8_t> sink_ready;
    // From it.
    std::vector<std::uint8_t> source_ready;
    std::vector<sink_pins> sinks;

    [[nodiscard]] bool accepts(std::size_t input) const {
        return sources[input].valid && source_ready[input] != 0;
    }
    [[nodiscard]] bool delivers(std::size_t output) const {
        return sinks[output].valid && sink_ready[output] != 0;
    }
};

/// A switch under test. The same calls after `power_up` give the same answers. A design that hangs
/// or stops throws std::invalid_argument.
class stream_device {
public:
    virtual ~stream_device() = default;

    /// Forgets everything, and resets.
    virtual void power_up() = 0;
    /// A whole reset, with no input valid. Returns its length in cycles.
    virtual unsigned reset() = 0;
    /// Drives the pins to the switch, fills in those from it, and raises the clock.
    virtual void cycle(stream_ports& ports) = 0;

    /// Writes a VCD of all that follows to `out`, until called with null.
    virtual void record(std::ostream* out) = 0;
};

/// Fills in the sinks of a switch without `out-valid`. A beat crosses it when its source is valid,
/// and both its input and its sink are ready. Data and `last` that it does not carry go round it.
void complete_direct_switch(const switch_terms& terms, stream_ports& ports);

}  // namespace crosspoint::designs
