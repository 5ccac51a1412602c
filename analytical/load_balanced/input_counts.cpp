#include "analytical/load_balanced/input_counts.hpp"

#include <algorithm>
#include <cmath>

#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double negligible = 1e-140;

}  // namespace

count_step::count_step(const identical_inputs& inputs, double slots) : inputs_(inputs) {
    const auto [count, q, p, t] = inputs;
    const double busy_share = q / (q + p * (1 - q));
    const double idle_share = p * (1 - q) / (q + p * (1 - q));
    const double packet_ends = -std::expm1(slots * std::log1p(-p));
    const double activity_redrawn = -std::expm1(slots * (std::log1p(-p) + std::log1p(-q)));

    const double falls_idle = idle_share * activity_redrawn;
    const double stays_busy = busy_share + idle_share * (1 - activity_redrawn);
    // Both are conditional on not falling idle, which is the last move.
    const double reroutes = std::clamp((packet_ends - falls_idle) / stays_busy, 0.0, 1.0);
    const double wakes = busy_share * activity_redrawn / stays_busy;

    add_move(elsewhere, sending, reroutes * t / (1 - reroutes + reroutes * t));
    add_move(sending, elsewhere, reroutes * (1 - t));
    add_move(idle, sending, wakes * t);
    if (t < 1) add_move(idle, elsewhere, wakes * (1 - t) / (1 - wakes * t));
    add_move(sending, idle, falls_idle);
    add_move(elsewhere, idle, falls_idle);
}

void count_step::add_move(state from, state to, double probability) {
    if (probability <= 0) return;
    move factor{from, to, std::vector<stay_weights>(inputs_.count + 1)};
    for (std::size_t there = 0; there <= inputs_.count; ++there) {
        const count_window moved = binomial_window(there, probability, negligible);
        for (std::size_t gone = moved.first; gone < moved.end(); ++gone) {
            stay_weights& staying = factor.staying[there - gone];
            if (staying.weight.empty()) staying.first = there;
            staying.weight.resize(there - staying.first, 0.0);
            staying.weight.push_back(moved.mass[gone - moved.first]);
        }
    }
    moves_.push_back(std::move(factor));
}

void count_step::apply(phase_measures& measures) const {
    for (const move& factor : moves_) apply(factor, measures);
}

void count_step::apply(const move& factor, phase_measures& measures) const {
    phase_measures before(inputs_.count + 1);
    for (std::size_t in_both = 1; in_both <= inputs_.count; ++in_both) {
        const auto phase_with = [&](std::size_t in_source) {
            std::array<std::size_t, 3> counts{};
            counts.fill(inputs_.count - in_both);
            counts[factor.from] = in_source;
            counts[factor.to] = in_both - in_source;
            return inputs_.phase(counts[sending], counts[elsewhere]);
        };
        for (std::size_t there = 0; there <= in_both; ++there)
            before[there] = measures[phase_with(there)];
        for (std::size_t stay = 0; stay <= in_both; ++stay) {
            const auto& [first, weight] = factor.staying[stay];
            const std::size_t end = std::min(first + weight.size(), in_both + 1);
            lanes sum{};
            for (std::size_t there = first; there < end; ++there) {
                add_scaled(sum, weight[there - first], before[there]);
            }
            measures[phase_with(stay)] = sum;
        }
    }
}

}  // namespace crosspoint::analytical
