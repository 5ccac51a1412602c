#include "analytical/pool/lone_queue.hpp"

#include <crosspoint/analytical/multichannel.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analytical/markov/gth.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

// These bound the work. Longer bursts are nearly a fluid, which only scales with their length.
constexpr double longest_bursts = 15;
constexpr std::size_t most_phases = 16;
constexpr double farthest_level = 1e12;

// Of an on-off input, over that of independent slots.
double burstiness(const lone_queue::flow& each) {
    return std::max(1.0, each.variance / (each.rate * (1 - each.rate)));
}

struct cumulants {
    double mean = 0;
    double variance = 0;
    double third = 0;
};

// Of a point in [-half, half] with a density proportional to exp(-decay x), from the Langevin
// function coth y - 1 / y and its derivatives.
cumulants tilted_interval(double half, double decay) {
    const double y = decay * half;
    if (std::abs(y) < 0.03) {
        return {-half * y * (1.0 / 3 - y * y / 45), half * half * (1.0 / 3 - y * y / 15),
                half * half * half * y * (2.0 / 15 - 8 * y * y / 189)};
    }
    const double coth = 1 / std::tanh(y);
    const double slope = coth * coth - 1;
    return {half * (1 / y - coth), half * half * (1 / (y * y) - slope),
            half * half * half * 2 * (1 / (y * y * y) - coth * slope)};
}

// The same on the whole numbers from 0 to count − 1.
cumulants truncated_geometric(double count, double decay) {
    if (count == 1) return {};
    if (decay * count > 60) {
        const double mean = 1 / std::expm1(decay);
        return {mean, mean * (1 + mean), mean * (1 + mean) * (1 + 2 * mean)};
    }
    const cumulants whole = tilted_interval(count / 2, decay);
    const cumulants fraction = tilted_interval(0.5, decay);
    return {(count - 1) / 2 + whole.mean - fraction.mean, whole.variance - fraction.variance,
            whole.third - fraction.third};
}

// The logarithm of Σ exp(−decay j), for j from 0 to count − 1.
double log_geometric_sum(double count, double decay) {
    if (count == 1 || decay == 0) return std::log(count);
    const double size = std::abs(decay);
    return std::log(std::expm1(-size * count) / std::expm1(-size)) +
           std::max(0.0, -decay) * (count - 1);
}

// The mean of min(1, exp((x − cap) / softness)) over x from `low` to `high`.
double share_over_cap(double low, double high, double cap, double softness) {
    const double edge = std::clamp(cap, low, high);
    const double below = softness > 0 && edge > low ? softness * std::exp((edge - cap) / softness) *
                                                          -std::expm1((low - edge) / softness)
                                                    : 0;
    return (below + high - edge) / (high - low);
}

series_table squared(const series_table& moves) {
    series_table twice(moves.size(), series(moves.size()));
    for (std::size_t from = 0; from < moves.size(); ++from) {
        for (std::size_t via = 0; via < moves.size(); ++via) {
            for (std::size_t to = 0; to < moves.size(); ++to)
                twice[from][to] += moves[from][via] * moves[via][to];
        }
    }
    for (series& row : twice) row = normalised(std::move(row));
    return twice;
}

// The senders as a birth-death process with the law `batch`, in which each sender stops at rate 1,
// seen at intervals that give the correlation `memory`. For alike on-off inputs that is exact.
series_table moves_of_senders(const series& batch, double memory) {
    constexpr int squarings = 30;
    const double mean = mean_of(batch);
    double variance = 0;
    for (std::size_t count = 0; count < batch.size(); ++count)
        variance += batch[count] * std::pow(static_cast<double>(count) - mean, 2);
    const double time = std::ldexp(-std::log(memory) * variance / mean, -squarings);
    series_table moves(batch.size(), series(batch.size()));
    for (std::size_t count = 1; count < batch.size(); ++count) {
        moves[count][count - 1] = time * static_cast<double>(count);
        moves[count - 1][count] =
            std::min(0.5, moves[count][count - 1] * batch[count] / batch[count - 1]);
    }
    for (std::size_t count = 0; count < batch.size(); ++count)
        moves[count][count] = 1 - total(moves[count]);
    for (int done = 0; done < squarings; ++done) moves = squared(moves);
    return moves;
}

}  // namespace

/// A level of the chain, which stands for `count` lengths from `length` on.
struct lone_queue::level {
    double length = 0;
    double count = 1;
    double over_limit = 0;  ///< The shares of the cells that are refused at this length.
    double refused = 0;
    double decay = 0;  ///< Among its lengths.

    double mass = 0;  ///< The probability of a slot that ends here.
    double seen = 0;  ///< The cells a slot that would wait here.
    double idle = 0;

    [[nodiscard]] double kept() const { return (1 - over_limit) * (1 - refused); }
};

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
    series rates;
    double single = 0;
    double variance = 0;
    for (flow& each : flows_) {
        each.rate = std::min(each.rate, 1 - 1e-9);
        rates.insert(rates.end(), static_cast<std::size_t>(each.inputs), each.rate);
        single += each.inputs * each.rate * (1 - each.rate);
        variance += each.inputs * each.rate * (1 - each.rate) * burstiness(each);
    }
    load_ = total(rates);
    series batch = batch_distribution(rates);
    std::size_t phases = batch.size();
    while (phases > 5 && batch[phases - 1] < 1e-5) --phases;
    const bool has_phases = variance > (1 + 1e-6) * single && phases <= most_phases;
    bursts_ = has_phases ? std::min(variance / single, longest_bursts) : 1;
    cells_ = variance / single / bursts_;
    for (flow& each : flows_)
        each.variance = each.rate * (1 - each.rate) * (has_phases ? burstiness(each) / cells_ : 1);
    if (has_phases) {
        batch.resize(phases);
        senders_ = moves_of_senders(normalised(batch), (bursts_ - 1) / (bursts_ + 1));
    } else {
        while (batch.size() > 3 && batch.back() < 1e-18) batch.pop_back();
        senders_ = {batch};
    }
}

// Where the inputs' effective bandwidths sum to the output's rate.
double lone_queue::decay_by_level(double kept) const {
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
    const double guess = 2 * (1 - kept * load_) / (bursts_ * std::max(1.0, load_));
    if (std::abs(guess) < 1e-13) return 0;
    return increasing_root(excess, {.guess = guess,
                                    .step = std::abs(guess) / 4,
                                    .lowest = -20,
                                    .highest = 20,
                                    .tolerance = 1e-9 * std::abs(guess)});
}

// A layer at each end has a level for each length. A few levels share the lengths between.
std::vector<lone_queue::level> lone_queue::levels_under(const admission& rule) const {
    const double top =
        std::ceil(std::clamp(std::min(rule.cap, rule.limit) / cells_, 0.0, farthest_level));
    const double lower = std::ceil(1.5 * bursts_ + 8);
    const double upper = lower + std::ceil(std::min(5 * rule.softness / cells_, 3 * lower));
    double shared = rule.softness > 0 ? 12 : 1;
    std::vector<level> levels;
    for (double length = 0; length <= top; length += levels.back().count) {
        level& added = levels.emplace_back(level{.length = length});
        if (length >= lower && length < top - upper)
            added.count = std::ceil((top - upper - length) / shared--);
        const double low = length * cells_;
        const double high = (length + added.count) * cells_;
        added.over_limit =
            length == top && rule.limit <= rule.cap ? 1 : share_over_cap(low, high, rule.limit, 0);
        added.refused =
            std::lerp(rule.blocked, 1.0,
                      length == top ? 1 : share_over_cap(low, high, rule.cap, rule.softness));
        if (added.count > 1) added.decay = decay_by_level(added.kept());
    }
    return levels;
}

// Calls visit(cells, law) for 0, 1, 2, … arrivals, with the law of the length that they leave. It
// starts from one below the level `from`, since a cell is sent first.
template <class Visit>
void lone_queue::each_batch(const std::vector<level>& levels, std::size_t from,
                            const Visit& visit) const {
    series law{1};
    for (std::size_t cells = 0; cells < senders_.front().size(); ++cells) {
        visit(cells, law);
        if (from + law.size() <= levels.size()) law.push_back(0);
        for (std::size_t rise = law.size() - 1; rise-- > 0;) {
            const double moved =
                law[rise] * (from + rise == 0 ? 1 : levels[from + rise - 1].kept());
            law[rise + 1] += moved;
            law[rise] -= moved;
        }
    }
}

// The phase is the number of this slot's arrivals, or is not needed. Fills in `mass`, `seen` and
// `idle`, as if each level were one length.
void lone_queue::weigh(std::vector<level>& levels) const {
    const std::size_t phases = senders_.size();
    const std::size_t sizes = senders_.front().size();
    banded_matrix moves(levels.size() * phases, 2 * phases - 1, (sizes - 1) * phases);
    for (std::size_t from = 0; from < levels.size(); ++from) {
        each_batch(levels, from, [&](std::size_t cells, const series& law) {
            for (std::size_t rise = 0; rise < law.size(); ++rise) {
                const std::size_t to =
                    (std::max<std::size_t>(from + rise, 1) - 1) * phases + cells % phases;
                for (std::size_t phase = 0; phase < phases; ++phase)
                    moves(from * phases + phase, to) += senders_[phase][cells] * law[rise];
            }
        });
    }
    const series stationary = gth(moves).probability;
    for (std::size_t phase = 0; phase < phases; ++phase)
        levels[0].idle += stationary[phase] * senders_[phase][0];
    for (std::size_t from = 0; from < levels.size(); ++from) {
        series more(sizes + 1);  // P(this level, and so many arrivals or more in the next slot).
        for (std::size_t cells = sizes; cells-- > 0;) {
            double exactly = 0;
            for (std::size_t phase = 0; phase < phases; ++phase)
                exactly += stationary[from * phases + phase] * senders_[phase][cells];
            more[cells] = more[cells + 1] + exactly;
        }
        levels[from].mass = more[0];
        each_batch(levels, from, [&](std::size_t cells, const series& law) {
            for (std::size_t rise = from == 0 ? 1 : 0; rise < law.size(); ++rise)
                levels[from + rise - 1].seen += more[cells + 1] * law[rise];
        });
    }
}

lone_queue::moments lone_queue::under(const admission& rule) const {
    std::vector<level> levels = levels_under(rule);
    weigh(levels);

    // A level's further lengths add to its own weight, and tilt that of all the levels above.
    series logs;
    double tilt = 0;
    for (const level& each : levels) {
        logs.push_back(std::log(each.mass) + tilt + log_geometric_sum(each.count, each.decay));
        tilt -= each.decay * (each.count - 1);
    }
    const series weights = from_logs(std::move(logs));

    std::vector<cumulants> parts;
    moments all;
    for (std::size_t index = 0; index < levels.size(); ++index) {
        parts.push_back(truncated_geometric(levels[index].count, levels[index].decay));
        all.mean += weights[index] * (parts.back().mean += levels[index].length);
    }
    for (std::size_t index = 0; index < levels.size(); ++index) {
        const level& each = levels[index];
        if (weights[index] == 0) continue;
        const cumulants& part = parts[index];
        const double offset = part.mean - all.mean;
        all.variance += weights[index] * (part.variance + offset * offset);
        all.third += weights[index] * (part.third + offset * (3 * part.variance + offset * offset));
        all.busy += index > 0 ? weights[index] : 0;
        all.idle += weights[index] * (each.idle / each.mass);
        const double seen = weights[index] * (each.seen / each.mass);
        const auto lose = [&](losses& kind, double share) {
            kind.rate += seen * share;
            kind.climb += seen * share * offset * cells_;
        };
        lose(all.to_limit, each.over_limit);
        lose(all.to_pool, (1 - each.over_limit) * each.refused);
    }
    all.mean *= cells_;
    all.variance *= cells_ * cells_;
    all.third *= cells_ * cells_ * cells_;
    return all;
}

}  // namespace crosspoint::analytical
