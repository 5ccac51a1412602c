#include "analytical/bifurcated/group.hpp"

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/crossbar.hpp>
#include <utility>

#include "analytical/backlog/split.hpp"
#include "analytical/markov/counts.hpp"
#include "analytical/markov/gth.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double negligible_batch = 1e-14;
constexpr double most_terms = 1e9;
constexpr double most_entries = 2e7;
constexpr std::size_t most_exact_heads = 8;

struct service_moments {
    series mean;
    series square;
};

// Of the cells served in a slot, by the number of heads.
service_moments served_by_heads(const fifo_group& group) {
    service_moments served;
    for (std::size_t heads = 0; heads <= group.fifos; ++heads) {
        const count_moments cells = served_by(heads, group.outputs);
        served.mean.push_back(cells.mean);
        served.square.push_back(cells.variance + cells.mean * cells.mean);
    }
    return served;
}

/// Which FIFOs are full at a given backlog, as an urn that arrivals draw from without replacement.
/// Its size gives the right chance that two are full together. In deep overload the backlog fixes
/// how many are, and the urn is the FIFOs themselves.
class full_fifos {
public:
    full_fifos(std::size_t fifos, double one, double both) {
        constexpr double as_good_as_endless = 1e6;
        const double shortfall = one * one - both;
        const double size = shortfall > 0 ? 1 + one * (1 - one) / shortfall : as_good_as_endless;
        size_ = std::round(std::clamp(size, static_cast<double>(fifos), as_good_as_endless));
        open_ = size_ * (1 - one);
    }

    /// The distribution of how many of `cells`, each at a different FIFO, find room.
    [[nodiscard]] count_window accepted(std::size_t cells) const {
        const double fewer = std::floor(open_);
        count_window mixed;
        for (const double open : {fewer, fewer + 1}) {
            const double weight = 1 - std::abs(open - open_);
            if (weight <= 0) continue;
            mixed.add(
                hypergeometric_window(static_cast<std::size_t>(size_),
                                      static_cast<std::size_t>(open), cells, negligible_batch),
                0, weight);
        }
        return mixed;
    }

private:
    double size_;
    double open_;
};

/// The moves of the group's backlog at the end of a slot.
class backlog_moves {
public:
    explicit backlog_moves(const fifo_group& group) : fifos_(group.fifos), outputs_(group.outputs) {
        const service_moments served = served_by_heads(group);
        batch_ = binomial_window(group.fifos, group.arrival, negligible_batch);
        for (std::size_t cells = batch_.first; cells < batch_.end(); ++cells) {
            series certain(cells + 1);
            certain[cells] = 1;
            const series_table woken = wakings(group.fifos, certain);
            served_.push_back(
                {before_arrivals(woken, served.mean), before_arrivals(woken, served.square)});
        }
    }

    [[nodiscard]] std::size_t most_up() const { return batch_.end(); }
    [[nodiscard]] std::size_t most_down() const { return std::min(fifos_, outputs_); }

    /// The distribution of most_down() + the change.
    [[nodiscard]] count_window from(std::size_t backlog, const series& busy,
                                    const full_fifos& full) const {
        count_window change;
        for (std::size_t k = 0; k < batch_.mass.size(); ++k) {
            const std::size_t cells = batch_.first + k;
            const double mean = dot(busy, served_[k].mean);
            count_window kept = departures(std::min(most_down(), backlog + cells), mean,
                                           dot(busy, served_[k].square) - mean * mean);
            kept.first = most_down() + 1 - kept.end();
            std::reverse(kept.mass.begin(), kept.mass.end());
            const count_window accepted = full.accepted(cells);
            for (std::size_t j = 0; j < accepted.mass.size(); ++j) {
                change.add(kept, accepted.first + j, batch_.mass[k] * accepted.mass[j]);
            }
        }
        return change;
    }

private:
    // One cell, and a binomial number more, with this mean and about this variance.
    static count_window departures(std::size_t most, double mean, double variance) {
        const double more = mean - 1;
        if (most <= 1 || more <= 0) return {std::min<std::size_t>(most, 1), {1.0}};
        const double fitted =
            variance < more ? std::ceil(more * more / (more - variance) - 1e-9) : HUGE_VAL;
        const double trials = std::clamp(fitted, 1.0, static_cast<double>(most - 1));
        count_window cells =
            binomial_window(static_cast<std::size_t>(trials), more / trials, negligible_batch);
        ++cells.first;
        return cells;
    }

    std::size_t fifos_;
    std::size_t outputs_;
    count_window batch_;
    std::vector<service_moments> served_;  ///< By batch, and by the busy FIFOs before it.
};

stationary_distribution backlog_distribution(const fifo_group& group, const backlog_moves& moves,
                                             const backlog_split& split, bool whole) {
    const std::size_t size = split.last() + 1 - split.first();
    banded_matrix chain(size, moves.most_down(), moves.most_up());
    const series both_full = split.both_longest();
    for (std::size_t state = 0; state < size; ++state) {
        const std::size_t backlog = split.first() + state;
        const double full = whole ? std::min(1.0, split.share(*group.buffer, backlog)) : 0;
        const count_window change =
            moves.from(backlog, split.busy(backlog), {group.fifos, full, both_full[backlog]});
        for (std::size_t k = 0; k < change.mass.size(); ++k) {
            const std::size_t raised = std::max(state + change.first + k, moves.most_down());
            chain(state, std::min(raised - moves.most_down(), size - 1)) += change.mass[k];
        }
    }
    stationary_distribution result = gth(chain);
    result.probability.insert(result.probability.begin(), split.first(), 0.0);
    return result;
}

// Far enough out for both a sum of independent FIFOs and the tail of the group as one queue.
double longest_backlog(const fifo_group& group, const series& lengths) {
    const auto fifos = static_cast<double>(group.fifos);
    const count_moments length = moments_of(lengths);
    const double offered = fifos * group.arrival;
    const double capacity = served_by(group.fifos, group.outputs).mean;
    const double all_full = fifos * static_cast<double>(lengths.size() - 1);
    if (offered >= capacity) return all_full;
    const double variance =
        offered + capacity * (1 - capacity / static_cast<double>(group.outputs));
    const double tail = 12 * variance / (capacity - offered);
    const double bulk = fifos * length.mean + 10 * std::sqrt(fifos * length.variance);
    return std::min(all_full, std::ceil(bulk + tail + 2 * static_cast<double>(lengths.size())));
}

}  // namespace

// With h heads per output, busy a share u of the time, the balance of an output's squared count is
//     2 h (1 − u) = 2 u − u² − u / K − Var(served) / K².
// A few heads have an exact chain, which gives u and so the variance. For more, the variance is
// that of one sure output and K − 1 independent ones, less the part that the fixed number of heads
// explains in an M/D/1 queue.
count_moments served_by(std::size_t heads, std::size_t outputs) {
    if (heads <= 1 || outputs == 1) return {heads > 0 ? 1.0 : 0.0, 0};
    const auto k = static_cast<double>(outputs);
    const auto balance = [&](double u) {
        return 2 * u - u * u - u / k - 2 * static_cast<double>(heads) / k * (1 - u);
    };
    if (heads <= most_exact_heads) {
        const double served =
            static_cast<double>(heads) *
            solve_fifo_saturation(static_cast<int>(heads), static_cast<int>(outputs)).throughput;
        return {served, std::max(0.0, k * k * balance(served / k))};
    }
    const auto variance = [&](double u) {
        // The M/D/1 queue's mean times 1 − u, and its variance times (1 − u)² / u.
        const double queue_mean = u * (2 - u) / 2;
        const double queue_variance = 1 - 1.5 * u + 5 * u * u / 6 - u * u * u / 12;
        const double explained = queue_mean * queue_mean * (1 - u) / (u * u * queue_variance);
        return k * (k * u - 1) * (1 - u) / (k - 1) * (1 - explained);
    };
    const auto excess = [&](double u) { return balance(u) - variance(u) / (k * k); };
    const double u = increasing_root(excess, {1, 1, 1 / k, 1, 1e-14});
    return {k * u, variance(u)};
}

fifo_lengths solve_independent_fifos(const fifo_group& group) {
    const series served = served_by_heads(group).mean;
    const auto per_fifo = [&](double busy) {
        return dot(binomial(group.fifos, busy), served) / static_cast<double>(group.fifos);
    };
    // The unknown is the share of FIFOs that have a head, relative to the arrivals.
    const double highest = 1 / group.arrival;
    const auto busy_at = [&](double ratio) { return std::min(1.0, ratio * group.arrival); };
    const auto queue = [&](double ratio) {
        return solve_head_queue(group.arrival, busy_at(ratio) / per_fifo(busy_at(ratio)),
                                group.buffer);
    };
    const auto carried = [&](double ratio) { return per_fifo(busy_at(ratio)) / group.arrival; };
    const double lossless = increasing_root([&](double ratio) { return carried(ratio) - 1; },
                                            {1, 1, 0.5, highest, 1e-12});
    if (!group.buffer) return queue(lossless);
    const auto surplus = [&](double ratio) { return carried(ratio) - (1 - queue(ratio).loss); };
    const double guess = std::min(lossless, 16.0);
    return queue(increasing_root(surplus, {guess, 0.1 * guess, 0.25, lossless, 1e-7}));
}

std::optional<coupled_fifos> couple_fifos(const fifo_group& group,
                                          const fifo_lengths& independent) {
    series weights = independent.lengths;
    const bool whole = group.buffer == weights.size() - 1 && weights.back() > 1e-100;
    while (!whole && weights.back() < 1e-13) weights.pop_back();
    const auto fifos = static_cast<double>(group.fifos);
    const double most = longest_backlog(group, weights);
    const double band = fifos * group.arrival + 8 * std::sqrt(fifos * group.arrival) + 8;
    const double terms = most * (fifos * static_cast<double>(weights.size()) +
                                 4 * band * (band + static_cast<double>(group.outputs)));
    if (weights.size() < 2 || weights[0] < 1e-30 || terms > most_terms ||
        most * fifos > most_entries)
        return std::nullopt;

    const double typical = std::clamp(fifos * mean_of(weights), 0.5 * most, 0.9 * most);
    // One part in K of an output's fluctuation is common to the group, and the chain has that.
    const double own = 1 - 1 / static_cast<double>(group.outputs);
    for (double& weight : weights) weight = own * std::log(weight);
    const backlog_split split(group.fifos, weights, static_cast<std::size_t>(most), typical);
    const stationary_distribution backlog =
        backlog_distribution(group, backlog_moves(group), split, whole);
    const bool is_cut = split.last() < group.fifos * (weights.size() - 1);
    if ((is_cut && backlog.probability.back() > 1e-7) ||
        (split.first() > 0 && backlog.probability[split.first()] > 1e-7)) {
        return std::nullopt;
    }
    series lengths = split.lengths(backlog.probability);
    const double loss = whole ? lengths.back() : independent.loss;
    return coupled_fifos{{std::move(lengths), loss}, backlog.residual};
}

}  // namespace crosspoint::analytical
