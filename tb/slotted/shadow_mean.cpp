#include "tb/slotted/shadow_mean.hpp"

#include <algorithm>
#include <utility>

namespace crosspoint::tb {

std::optional<shadow_mean> shadow_mean::of(const demand& offered) {
    constexpr double highest_load = 0.995;
    const std::vector<double>& loads = offered.output_loads;
    if (*std::max_element(loads.begin(), loads.end()) > highest_load) return std::nullopt;
    const auto outputs = static_cast<unsigned>(loads.size());
    const unsigned distinct =
        offered.destinations.is_uniform() && offered.packet_lengths.size() == 1 ? 1 : outputs;
    const double copies = distinct == 1 ? outputs : 1;
    // The mean number of cells that each input has still to send of its present packet.
    std::vector<double> remaining(offered.input_loads.size());
    for (unsigned input = 0; input < remaining.size(); ++input) {
        for (unsigned output = 0; output < distinct; ++output) {
            remaining[input] += copies * offered.input_loads[input] *
                                offered.destinations.share(input, output) *
                                (offered.packet_length(input, output) - 1);
        }
    }
    shadow_mean mean(offered);
    for (unsigned output = 0; output < distinct; ++output)
        mean.add_output(output, remaining, copies);
    return mean;
}

// An input that sends this output r cells a slot, and is within a packet of mean length L, has
// H = H(free) + L (1 - r) if the packet is for this output, and H(free) - L r if it is not.
void shadow_mean::add_output(unsigned output, const std::vector<double>& remaining, double copies) {
    output_terms terms;
    double variance = 0;
    double all_free = 0;
    for (unsigned input = 0; input < remaining.size(); ++input) {
        const double rate =
            offered_.input_loads[input] * offered_.destinations.share(input, output);
        const double tail = offered_.packet_length(input, output) - 1;
        const double when_free = rate * (remaining[input] - tail);  // It makes the mean of H zero.
        variance += rate * (1 - rate) + 2 * rate * (when_free + tail * (1 - rate));
        all_free += when_free;
        terms.rates.push_back(rate);
        terms.idle_share -= rate;
        terms.usual_commitment += rate * (remaining[input] - rate * tail) / (1 - rate);
    }
    const double idle = terms.idle_share;
    known_part_ +=
        copies * ((variance - (1 - idle) * idle) / (2 * idle) + all_free - terms.usual_commitment);
    if (std::any_of(remaining.begin(), remaining.end(), [](double cells) { return cells > 0; })) {
        outputs_.push_back(std::move(terms));
    }
}

// H is taken from its usual value, which `known_part` holds, so that little noise is left in it.
double shadow_mean::when_idle(unsigned output, const traffic::cell_list& arrivals) const {
    const output_terms& terms = outputs_[outputs_.size() == 1 ? 0 : output];
    double commitment = 0;
    for (const traffic::cell arrived : arrivals) {
        if ((arrived.marks() & traffic::cell::last) != 0) continue;
        commitment += terms.rates[arrived.input()] *
                      offered_.packet_length(arrived.input(), arrived.output());
    }
    return (terms.usual_commitment - commitment) / terms.idle_share;
}

}  // namespace crosspoint::tb
