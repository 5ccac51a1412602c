#include "traffic/self_similar/mmpp_arrivals.hpp"

#include <algorithm>
#include <boost/random/bernoulli_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <limits>

namespace crosspoint::traffic {

mmpp_arrivals::mmpp_arrivals(const mmpp& process, random_stream random)
    : random_(random), poisson_rate_(process.poisson_rate) {
    for (const interrupted_poisson& rates : process.sources) {
        if (rates.rate * rates.off_to_on == 0) continue;
        const bool on = boost::random::bernoulli_distribution<>(rates.on_probability())(random_);
        hold(sources_.emplace_back(switched_source{rates, on}));
    }
    start_phase();
}

double mmpp_arrivals::exponential() {
    return boost::random::exponential_distribution<>()(random_);
}

void mmpp_arrivals::hold(switched_source& source) {
    source.until_switch =
        exponential() / (source.on ? source.rates.on_to_off : source.rates.off_to_on);
}

// Afterwards each `until_switch` counts from the end of the new phase, and one of them is 0.
void mmpp_arrivals::start_phase() {
    rate_ = poisson_rate_;
    phase_left_ = std::numeric_limits<double>::infinity();
    for (const switched_source& source : sources_) {
        if (source.on) rate_ += source.rates.rate;
        phase_left_ = std::min(phase_left_, source.until_switch);
    }
    for (switched_source& source : sources_) source.until_switch -= phase_left_;
}

void mmpp_arrivals::switch_next_source() {
    for (switched_source& source : sources_) {
        if (source.until_switch > 0) continue;
        source.on = !source.on;
        hold(source);
    }
    start_phase();
}

double mmpp_arrivals::next_gap() {
    // The next arrival comes when the integral of the rate reaches a unit exponential.
    double mass = exponential();
    if (sources_.empty()) return mass / rate_;
    double gap = 0;
    while (mass >= rate_ * phase_left_) {
        mass -= rate_ * phase_left_;
        gap += phase_left_;
        switch_next_source();
    }
    const double rest = std::min(mass / rate_, phase_left_);
    phase_left_ -= rest;
    return gap + rest;
}

}  // namespace crosspoint::traffic
