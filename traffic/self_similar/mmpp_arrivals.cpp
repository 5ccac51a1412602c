#include "traffic/self_similar/mmpp_arrivals.hpp"

#include <algorithm>
#include <boost/random/bernoulli_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <limits>

namespace crosspoint::traffic {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

}  // namespace

mmpp_arrivals::mmpp_arrivals(const mmpp& process, random_stream random)
    : random_(random), poisson_rate_(process.poisson_rate) {
    for (const interrupted_poisson& rates : process.sources) {
        if (rates.rate * rates.off_to_on == 0) continue;
        const bool on = boost::random::bernoulli_distribution<>(rates.on_probability())(random_);
        sources_.push_back({rates, on});
    }
    draw_future();
}

void mmpp_arrivals::draw_future() {
    for (switched_source& source : sources_) hold(source);
    start_phase();
    mass_left_ = exponential();
}

void mmpp_arrivals::branch(std::uint64_t salt) {
    random_.branch(salt);
    draw_future();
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
    phase_left_ = never;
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

// Moves `time` to the next arrival and returns true, or to `limit` if that comes first.
bool mmpp_arrivals::advance(double& time, double limit) {
    while (true) {
        const double step = std::min(phase_left_, limit - time);
        if (mass_left_ < rate_ * step) {
            const double wait = std::min(mass_left_ / rate_, step);
            time += wait;
            phase_left_ -= wait;
            mass_left_ = exponential();
            return true;
        }
        mass_left_ -= rate_ * step;
        if (step < phase_left_) {
            time = limit;
            phase_left_ -= step;
            return false;
        }
        time += step;
        switch_next_source();
    }
}

double mmpp_arrivals::next_gap() {
    if (sources_.empty() && rate_ == 0) return never;
    double gap = 0;
    advance(gap, never);
    return gap;
}

unsigned mmpp_arrivals::count_slowly() {
    unsigned count = 0;
    for (double time = 0; advance(time, 1);) ++count;
    return count;
}

}  // namespace crosspoint::traffic
