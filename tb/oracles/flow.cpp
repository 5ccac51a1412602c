#include "tb/oracles/flow.hpp"

#include <algorithm>
#include <cmath>

namespace crosspoint::tb {
namespace {

// Loads are sums of up to 1024 rounded shares.
constexpr double rounding = 1e-12;

// A recording has no load or pattern to reason from, and periodic sets drain in between.
bool has_steady_demand(const scenario& subject) {
    return subject.has("pattern") && !subject.has("frame");
}

}  // namespace

bool overloads_output(const demand& offered, unsigned output, unsigned channels) {
    const double utilisation = offered.output_loads[output] / channels;
    if (std::abs(utilisation - 1) > rounding) return utilisation > 1;
    unsigned senders = 0;
    for (unsigned input = 0; input < offered.input_loads.size(); ++input) {
        senders += offered.input_loads[input] * offered.destinations.share(input, output) > 0;
    }
    return senders > channels;
}

bool overloads_a_sink(const demand& offered, double ready, unsigned channels) {
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        const double room = channels * ready - offered.output_loads[output];
        if (ready < 1 ? room < rounding : overloads_output(offered, output, channels)) return true;
    }
    return false;
}

std::vector<std::vector<double>> pair_rates(const demand& offered) {
    std::vector<std::vector<double>> rates(offered.input_loads.size());
    for (unsigned input = 0; input < rates.size(); ++input) {
        for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
            rates[input].push_back(offered.input_loads[input] *
                                   offered.destinations.share(input, output));
        }
    }
    return rates;
}

// The queue is a random walk that is by then over three standard deviations from empty.
double settling_time(const scenario& subject, double arrival_rate, double drift) {
    const double burst = demand_of(subject).longest_burst();
    return 10 * 2 * arrival_rate * burst / (drift * drift);
}

void offer_flow_balance(const scenario& subject, const demand& offered, unsigned channels,
                        prediction& theory) {
    if (!has_steady_demand(subject)) return;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        if (overloads_output(offered, output, channels)) theory.stable = false;
    }
    if (theory.stable == false) return;
    std::vector<metric>& metrics = theory.stable == true ? theory.metrics : theory.if_stable;
    offer(metrics, "throughput", exact(offered.mean_load(), "flow balance"));
    offer(metrics, "loss", exact(0, "unlimited buffers"));
}

void offer_symmetry(const scenario& subject, const demand& offered, prediction& theory,
                    unsigned fifos) {
    if (!subject.has("pattern") || !offered.is_uniform()) return;
    for (const auto& [name, value] : subject.values()) {
        const auto* by_input = std::get_if<std::vector<double>>(&value);
        if (by_input != nullptr && by_input->size() > 1 && name != "input-loads") return;
    }
    theory.symmetric = {"inputs", "outputs"};
    // Blocked heads drift between outputs like a random walk. A shorter run sees one uneven spread
    // of them, and nothing in it shows that this will change.
    const double heads_per_output = 1.0 * fifos * subject.count("ports") / subject.count("outputs");
    theory.symmetric_after = 100 * heads_per_output * heads_per_output;
}

}  // namespace crosspoint::tb
