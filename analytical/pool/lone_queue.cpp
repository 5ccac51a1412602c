#include "analytical/pool/lone_queue.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

// The closed forms are 0 / 0 at a load of 1, so they are taken this far from it.
constexpr double off_critical = 1e-4;

// Of an on-off input, over that of independent slots.
double burstiness(const lone_queue::flow& each) {
    return std::max(1.0, each.variance / (each.rate * (1 - each.rate)));
}

// The cumulants of a point in [-half, half] with a density proportional to exp(-decay x), from
// the Langevin function coth y - 1 / y and its derivatives.
lone_queue::moments tilted_interval(double half, double decay) {
    const double y = decay * half;
    if (std::abs(y) < 0.03) {
        return {0, -half * y * (1.0 / 3 - y * y / 45), half * half * (1.0 / 3 - y * y / 15),
                half * half * half * y * (2.0 / 15 - 8 * y * y / 189)};
    }
    const double coth = 1 / std::tanh(y);
    const double slope = coth * coth - 1;
    return {0, half * (1 / y - coth), half * half * (1 / (y * y) - slope),
            half * half * half * 2 * (1 / (y * y * y) - coth * slope)};
}

// The same on the whole numbers from 1 to `cap`.
lone_queue::moments truncated_geometric(double cap, double decay) {
    if (decay * cap > 60) {
        const double ratio = std::exp(-decay);
        const double mean = -1 / std::expm1(-decay);
        return {0, mean, ratio * mean * mean, ratio * (1 + ratio) * mean * mean * mean};
    }
    const double half = std::max(cap, 1.0) / 2;
    const lone_queue::moments whole = tilted_interval(half, decay);
    const lone_queue::moments fraction = tilted_interval(0.5, decay);
    return {0, half + 0.5 + whole.mean - fraction.mean, whole.variance - fraction.variance,
            whole.third - fraction.third};
}

}  // namespace

// Renewal reward over a gap and a packet.
double flow_variance(double load, double share, double length) {
    const double gap = length * (1 - load) / load;
    const double rate = share * load;
    const double packet = share * (1 - rate) * (1 - rate) + (1 - share) * rate * rate;
    return (length * (2 * length - 1) * packet - 2 * rate * gap * length * (share - rate) +
            rate * rate * gap * (1 + 2 * gap)) /
           (length + gap);
}

lone_queue::lone_queue(std::vector<flow> flows) : flows_(std::move(flows)) {
    double load = 0;
    for (const flow& each : flows_) load += each.inputs * each.rate;
    const double nudge = std::abs(load - 1) < off_critical ? (1 - off_critical) / load : 1;
    for (flow& each : flows_) {
        each.rate = std::min(each.rate * nudge, 1 - 1e-6);
        load_ += each.inputs * each.rate;
        variance_ += each.inputs * each.variance;
        silent_ *= std::pow(1 - each.rate, each.inputs);
    }
    decay_ = decay_of(1);
    double mean = 0;  // Viterbi's, for on-off inputs.
    for (const flow& each : flows_)
        mean += each.inputs * each.rate * (load_ - each.rate) * burstiness(each) / (2 - 2 * load_);
    matched_silent_ = (1 - load_) / (1 + mean * std::expm1(-decay_));
}

// Where the inputs' effective bandwidths sum to the output's rate.
double lone_queue::decay_of(double kept) const {
    const auto excess = [&](double decay) {
        if (decay == 0) return kept * load_ - 1;
        const double more = kept * std::expm1(decay);
        double growth = 0;
        for (const flow& each : flows_) {
            // The greater eigenvalue of a two-state input is 1 + x, with x² + b x = c.
            const double memory = (burstiness(each) - 1) / (burstiness(each) + 1);
            const double c = more * each.rate * (1 - memory);
            const double b = 1 - memory - more * memory - c;
            const double root = std::sqrt(std::max(0.0, b * b + 4 * c));
            growth += each.inputs * std::log1p(b > 0 ? 2 * c / (b + root) : (root - b) / 2);
        }
        return growth / decay - 1;
    };
    const double guess = 2 * (1 - kept * load_) / std::max(variance_, 0.1);
    return increasing_root(excess, {.guess = guess,
                                    .step = std::abs(guess) / 4,
                                    .lowest = -20,
                                    .highest = 20,
                                    .tolerance = 1e-9 * std::min(1.0, std::abs(guess))});
}

// A queue that falls by one at most keeps its shape under a cap, and flow balance gives the rest.
// Packets also hold it at the cap for a while, which is the mass `full`.
lone_queue::moments lone_queue::limited(double cap, double blocked) const {
    if (blocked > 0 && std::abs(load_ * (1 - blocked) - 1) < off_critical / 10)
        blocked = 1 - (1 - off_critical / 10) / load_;
    const double decay = blocked > 0 ? decay_of(1 - blocked) : decay_;
    const auto empty_without_cap = [&](double silent) {
        return (1 - load_ * (1 - blocked)) / (silent + blocked * (1 - silent));
    };
    const double empty = empty_without_cap(silent_);
    const double matched = empty_without_cap(matched_silent_);
    const double fall = std::exp(std::min(300.0, -decay * cap));
    const double beyond = (1 - empty) * fall;
    const double lost = blocked * (load_ - empty * (1 - silent_)) + beyond * (1 - load_);
    const double between = (1 - matched) * (1 - fall) / (1 - beyond);
    const double full = (empty - matched) * fall / (1 - beyond);

    const moments body = truncated_geometric(cap, decay);
    moments all{.lost = lost / (1 - beyond), .mean = between * body.mean + full * cap};
    for (const auto& [mass, part] : {std::pair{1 - between - full, moments{}},
                                     {between, body},
                                     {full, moments{.mean = cap}}}) {
        const double offset = part.mean - all.mean;
        all.variance += mass * (part.variance + offset * offset);
        all.third += mass * (part.third + offset * (3 * part.variance + offset * offset));
    }
    return all;
}

}  // namespace crosspoint::analytical
