#include "tb/oracles/equivalent.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tb/scenario/classes.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {

settings without(settings written, std::initializer_list<const char*> keys) {
    for (const char* name : keys) written.erase(name);
    return written;
}

// Under backpressure a saturated source waits for the switch.
bool has_independent_slots(const scenario& subject) {
    return is_bernoulli(subject) ||
           (subject.is("traffic", "saturated") && !has_backpressure(subject));
}

std::optional<settings> with_load_scaled(const scenario& subject, double factor) {
    if (!has_independent_slots(subject) || subject.has("rates")) return std::nullopt;
    if (subject.is("traffic", "packets")) return std::nullopt;
    std::vector<double> loads = demand_of(subject).input_loads;
    for (double& load : loads) load *= factor;
    settings written = without(subject.written(), {"load", "input-loads"});
    written.set("traffic", "bernoulli");
    if (std::count(loads.begin(), loads.end(), loads.front()) == std::ssize(loads))
        return written.set("load", fmt::format("{}", loads.front()));
    return written.set("input-loads", fmt::format("{}", fmt::join(loads, ",")));
}

prediction predict_for(const settings& written) {
    const scenario other(written);
    prediction theory;
    theory.attempt([&] { fabric_of(other).predict(other, theory); });
    return theory;
}

std::vector<std::vector<double>> rates_of(const scenario& subject) {
    const demand& offered = demand_of(subject);
    const unsigned fanout = fanout_of(subject);
    std::vector<std::vector<double>> rates;
    for (unsigned input = 0; input < offered.input_loads.size(); ++input) {
        std::vector<double>& row = rates.emplace_back();
        for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
            row.push_back(std::min(1.0, offered.input_loads[input] * fanout *
                                            offered.destinations.share(input, output)));
        }
    }
    return rates;
}

oracle scaled(oracle known, double factor) {
    known.value *= factor;
    if (known.accept) known.accept = {known.accept->low * factor, known.accept->high * factor};
    return known;
}

void scale(std::vector<metric>& metrics, std::string_view name, double factor) {
    for (metric& each : metrics) {
        if (each.name != name) continue;
        if (each.expected) each.expected = scaled(*each.expected, factor);
        if (each.bound) each.bound = scaled(*each.bound, factor);
    }
}

void keep_only(std::vector<metric>& metrics, std::initializer_list<std::string_view> names) {
    std::erase_if(metrics, [&](const metric& each) {
        return std::find(names.begin(), names.end(), each.name) == names.end();
    });
}

}  // namespace crosspoint::tb
