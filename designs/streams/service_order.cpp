#include "designs/streams/service_order.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace crosspoint::designs {

std::string_view arbiter_like(const switch_terms& terms, stream_device& device) {
    // The first half fills the buffers, so that an input is accepted just when it is served.
    const unsigned half = 2048 + 64 * terms.inputs;
    stream_ports ports{terms};
    for (source_pins& source : ports.sources) source.valid = true;
    std::vector<unsigned> served(terms.inputs);
    device.power_up();
    for (unsigned cycle = 0; cycle < 2 * half; ++cycle) {
        device.cycle(ports);
        for (unsigned input = 0; input < terms.inputs && cycle >= half; ++input) {
            served[input] += ports.accepts(input) ? 1 : 0;
        }
    }
    const auto [least, most] = std::minmax_element(served.begin(), served.end());
    if (*most - *least <= 2) return "round-robin";
    const unsigned all = std::accumulate(served.begin(), served.end(), 0U);
    return 4 * *most > 3 * all ? "fixed-priority" : "random";
}

}  // namespace crosspoint::designs
