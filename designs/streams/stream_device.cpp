#include "designs/streams/stream_device.hpp"

namespace crosspoint::designs {

void complete_direct_switch(const switch_terms& terms, stream_ports& ports) {
    for (sink_pins& sink : ports.sinks) sink.valid = false;
    for (unsigned input = 0; input < terms.inputs; ++input) {
        const source_pins& source = ports.sources[input];
        if (ports.sink_ready[source.output] == 0) ports.source_ready[input] = 0;
        if (!ports.accepts(input)) continue;
        // Of two beats that are let through to one output at once, one is lost.
        sink_pins& sink = ports.sinks[source.output];
        sink.valid = true;
        if (terms.data_bits == 0) sink.data = source.data;
        if (!terms.has_out_last) sink.last = source.last;
    }
}

}  // namespace crosspoint::designs
