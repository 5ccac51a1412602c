#include "analytical/load_balanced/input_counts.hpp"

#include <algorithm>
#include <cmath>

#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

count_range overlap(count_range a, count_range b) {
    return {std::max(a.first, b.first), std::min(a.end, b.end)};
}

/// The counts of one state, when `counts` are those of the other.
count_range mirrored(count_range counts, std::size_t in_both) {
    return {in_both + 1 - std::min(counts.end, in_both + 1),
            in_both + 1 - std::min(counts.first, in_both + 1)};
}

}  // namespace

// Within a step every idle input may wake for a while, and a share t of them then sends here.
phase_grid::phase_grid(const identical_inputs& inputs) : inputs_(inputs.count) {
    const auto likely = [&](double share) {
        return binomial_window(inputs_, share, inputs.negligible);
    };
    const double busy_at_most = inputs.busy_share() + inputs.idle_share() * inputs.share;
    first_idle_ = inputs_ + 1 - likely(busy_at_most).end();
    const std::size_t end_idle = likely(inputs.idle_share()).end();
    const std::size_t end_senders = likely(inputs.share).end();
    for (std::size_t senders = 0; senders < end_senders && senders + first_idle_ <= inputs_;
         ++senders) {
        starts_.push_back(starts_.back() + std::min(end_idle, inputs_ + 1 - senders) - first_idle_);
    }
}

count_step::count_step(const identical_inputs& inputs, double slots)
    : grid_(inputs),
      negligible_(inputs.negligible),
      bounds_{grid_.senders(), count_range{0, inputs.count + 1}, grid_.idle(0)} {
    const double t = inputs.share;
    const double packet_ends = -std::expm1(slots * std::log1p(-inputs.end));
    const double activity_redrawn =
        -std::expm1(slots * (std::log1p(-inputs.end) + std::log1p(-inputs.start)));

    const double falls_idle = inputs.idle_share() * activity_redrawn;
    const double stays_busy = inputs.busy_share() + inputs.idle_share() * (1 - activity_redrawn);
    // Both are conditional on not falling idle, which comes last.
    const double reroutes = std::clamp((packet_ends - falls_idle) / stays_busy, 0.0, 1.0);
    const double wakes = inputs.busy_share() * activity_redrawn / stays_busy;
    const auto goes_elsewhere = [t](double chooses) {
        return t < 1 ? chooses * (1 - t) / (1 - chooses * t) : 0;
    };

    add_exchange(sending, elsewhere, {goes_elsewhere(reroutes), reroutes * t});
    add_exchange(idle, sending, {wakes * t});
    add_exchange(idle, elsewhere, {goes_elsewhere(wakes), falls_idle});
    add_exchange(sending, idle, {falls_idle});
}

void count_step::add_exchange(state from, state to, std::initializer_list<double> probabilities) {
    exchange& pair = exchanges_.emplace_back(exchange{from, to, {}});
    for (const double probability : probabilities) {
        move& factor = pair.moves.emplace_back();
        factor.staying.resize(grid_.inputs() + 1);
        for (std::size_t there = 0; there <= grid_.inputs(); ++there) {
            const count_window moved = binomial_window(there, probability, negligible_);
            factor.stayers.push_back(mirrored({moved.first, moved.end()}, there));
            for (std::size_t gone = moved.first; gone < moved.end(); ++gone) {
                stay_weights& staying = factor.staying[there - gone];
                if (staying.weight.empty()) staying.first = there;
                staying.weight.resize(there - staying.first, 0.0);
                staying.weight.push_back(moved.mass[gone - moved.first]);
            }
        }
    }
}

count_range count_step::on_grid(state counted, state other, std::size_t in_both) const {
    return overlap(bounds_[counted], mirrored(bounds_[other], in_both));
}

// A line is the phases with the same number of inputs in the exchange's two states together.
template <class Visit>
void count_step::for_each_line(const exchange& pair, const Visit& visit) const {
    const count_range totals =
        mirrored(bounds_[sending + elsewhere + idle - pair.from - pair.to], grid_.inputs());
    for (std::size_t in_both = totals.first; in_both < totals.end; ++in_both) {
        const count_range line = on_grid(pair.from, pair.to, in_both);
        if (line.size() > 0) visit(in_both, line);
    }
}

void count_step::apply(phase_measures& measures) const {
    for (const exchange& pair : exchanges_) apply(pair, measures);
}

void count_step::apply(const exchange& pair, phase_measures& measures) const {
    phase_measures before(grid_.inputs() + 1);
    phase_measures after(grid_.inputs() + 1);
    for_each_line(pair, [&](std::size_t in_both, count_range line) {
        const auto phase_with = [&](std::size_t in_source) -> lanes& {
            std::array<std::size_t, 3> counts{};
            counts.fill(grid_.inputs() - in_both);
            counts[pair.from] = in_source;
            counts[pair.to] = in_both - in_source;
            return measures[grid_.phase(counts[sending], counts[idle])];
        };
        const auto staying = [&](const move& factor, const phase_measures& source, count_range held,
                                 std::size_t stay) {
            const auto& [first, weight] = factor.staying[stay];
            const count_range terms = overlap(held, {first, first + weight.size()});
            lanes sum{};
            for (std::size_t there = terms.first; there < terms.end; ++there)
                add_scaled(sum, weight[there - first], source[there]);
            return sum;
        };
        for (std::size_t k = line.first; k < line.end; ++k) before[k] = phase_with(k);
        const move& forth = pair.moves.front();
        if (pair.moves.size() == 1) {
            for (std::size_t k = line.first; k < line.end; ++k)
                phase_with(k) = staying(forth, before, line, k);
            return;
        }
        const count_range left{forth.stayers[line.first].first, forth.stayers[line.end - 1].end};
        for (std::size_t k = left.first; k < left.end; ++k)
            after[in_both - k] = staying(forth, before, line, k);
        for (std::size_t k = line.first; k < line.end; ++k)
            phase_with(k) = staying(pair.moves.back(), after, mirrored(left, in_both), in_both - k);
    });
}

double count_step::operations() const {
    constexpr double per_sum = 4;
    double sum = 0;
    for (const exchange& pair : exchanges_) {
        for_each_line(pair, [&](std::size_t /*in_both*/, count_range line) {
            const std::size_t terms = pair.moves.front().stayers[line.end - 1].size();
            sum += static_cast<double>(pair.moves.size() * line.size()) *
                   (per_sum + static_cast<double>(std::min(terms, line.size() / 2)));
        });
    }
    return sum;
}

}  // namespace crosspoint::analytical
