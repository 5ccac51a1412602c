#include "analytical/pim/degree_matching.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double negligible = 1e-14;

/// What an iteration does to a port that it leaves unmatched.
struct fate {
    series matches;   ///< The distribution of the number of further ports matched on the far side.
    double odds = 1;  ///< How much likelier a neighbour is to be among them than another port.
};

/// One iteration, from one number of matches so far.
struct round {
    double pick = 0;  ///< P(a chooser picks a given edge).
    double win = 0;   ///< P(a pick is accepted).
    series idle;      ///< The new matches, as a chooser without edges sees them.
    fate loser;       ///< Of a chooser whose pick was refused, that receiver not counted.
    fate unpicked;    ///< Of a receiver.
};

/// [matches so far][degree]: P(so many matches, and a given port is unmatched with that degree).
struct measures {
    measures() = default;
    measures(std::size_t choosers, std::size_t receivers, double value) {
        for (std::size_t matched = 0; matched <= std::min(choosers, receivers); ++matched) {
            chooser.emplace_back(receivers - matched + 1, value);
            receiver.emplace_back(choosers - matched + 1, value);
        }
    }
    series_table chooser;
    series_table receiver;
};

// P(the next port to be matched, of `ports`, is one of `degree` neighbours): Wallenius's urn.
double hits_neighbour(std::size_t degree, std::size_t ports, double odds) {
    const double weight = odds * static_cast<double>(static_cast<int>(degree));
    return weight / (weight + static_cast<double>(static_cast<int>(ports - degree)));
}

// Matches one port on the far side.
void remove_port(series& degrees, double odds) {
    const std::size_t ports = degrees.size() - 1;
    for (std::size_t degree = 1; degree <= ports; ++degree) {
        const double moved = degrees[degree] * hits_neighbour(degree, ports, odds);
        degrees[degree - 1] += moved;
        degrees[degree] -= moved;
    }
    degrees.pop_back();
}

// Adds the degrees that are left after each number of matches to `next`; returns their edges.
double spread(series degrees, const fate& ahead, series* next) {
    double edges = 0;
    for (std::size_t matches = 0; matches < ahead.matches.size(); ++matches) {
        if (matches > 0) remove_port(degrees, ahead.odds);
        if (ahead.matches[matches] < negligible) continue;
        for (std::size_t degree = 0; degree < degrees.size(); ++degree) {
            const double mass = ahead.matches[matches] * degrees[degree];
            if (next != nullptr) next[matches][degree] += mass;
            edges += mass * static_cast<double>(static_cast<int>(degree));
        }
    }
    return edges;
}

// The reverse of spread(): the mean of later[matches][degree left], by the degree before.
series gather(const fate& ahead, const series* later) {
    series value(later[ahead.matches.size() - 1].size());
    for (std::size_t matches = ahead.matches.size(); matches-- > 0;) {
        for (std::size_t degree = 0; degree < value.size(); ++degree) {
            value[degree] += ahead.matches[matches] * later[matches][degree];
        }
        if (matches == 0) break;
        const std::size_t ports = value.size();
        value.push_back(0);
        for (std::size_t degree = ports; degree > 0; --degree) {
            value[degree] +=
                hits_neighbour(degree, ports, ahead.odds) * (value[degree - 1] - value[degree]);
        }
    }
    return value;
}

// With these odds, an edge survives with probability `neighbour` where another port does `other`.
double odds_of(double neighbour, double other) {
    constexpr double extreme = 20;
    if (!(neighbour > 0 && neighbour < 1 && other > 0 && other < 1)) return 1;
    return std::clamp(std::log(neighbour) / std::log(other), 1 / extreme, extreme);
}

series trimmed_distribution(series weights) {
    weights = normalised(std::move(weights));
    if (total(weights) == 0) return {1.0};
    while (weights.back() < negligible) weights.pop_back();
    return weights;
}

// Choosers that are `active` with that probability pick uniformly, which is an occupancy problem.
// A tilt then moves the mean number of matches to the one that unequal degrees give.
void count_matches(round& result, std::size_t choosers, std::size_t receivers, double active) {
    const std::size_t most = std::min(choosers, receivers);
    const double each = active / static_cast<double>(receivers);
    series matches(most + 1);
    series losers(most + 1);  // E[choosers refused; so many matches]
    series idlers(most + 1);
    matches[0] = 1;
    for (std::size_t chooser = 0; chooser < choosers; ++chooser) {
        for (std::size_t m = std::min(chooser + 1, most) + 1; m-- > 0;) {
            const double collides = each * static_cast<double>(m);
            const double same = 1 - active + collides;
            losers[m] = losers[m] * same + matches[m] * collides;
            idlers[m] = idlers[m] * same + matches[m] * (1 - active);
            matches[m] *= same;
            if (m == 0) break;
            const double fresh = each * static_cast<double>(receivers - m + 1);
            for (series* sum : {&losers, &idlers, &matches}) (*sum)[m] += (*sum)[m - 1] * fresh;
        }
    }
    const count_moments uniform = moments_of(matches);
    const double wanted = static_cast<double>(choosers) * active * result.win;
    const double tilt = std::clamp((wanted - uniform.mean) / (uniform.variance + 1e-9), -1.0, 1.0);
    for (std::size_t m = 0; m <= most; ++m) {
        const double factor = std::exp(tilt * (static_cast<double>(m) - uniform.mean));
        losers[m] *= factor;
        idlers[m] *= factor;
        matches[m] *= factor * static_cast<double>(receivers - m);
    }
    losers.erase(losers.begin());
    result.idle = trimmed_distribution(std::move(idlers));
    result.loser.matches = trimmed_distribution(std::move(losers));
    result.unpicked.matches = trimmed_distribution(std::move(matches));
}

std::optional<round> plan_round(const series& chooser_mass, const series& receiver_mass) {
    if (std::min(mean_of(chooser_mass), mean_of(receiver_mass)) < negligible) return std::nullopt;
    const series chooser = normalised(chooser_mass);
    const series receiver = normalised(receiver_mass);
    const std::size_t choosers = receiver.size() - 1;
    const double active = std::min(1.0, total({chooser.begin() + 1, chooser.end()}));
    round result;
    result.pick = std::min(1.0, active / mean_of(chooser));

    // Seen from one chooser: how often no other picks a neighbour, and a stranger.
    double picked = 0;
    double neighbour_free = 0;
    double stranger_free = 0;
    double strangers = 0;
    double free = 1;
    double taken = 0;
    for (std::size_t degree = 0; degree <= choosers; ++degree) {
        picked += receiver[degree] * taken;
        if (degree == choosers) break;
        strangers += receiver[degree] * static_cast<double>(choosers - degree);
        stranger_free += receiver[degree] * static_cast<double>(choosers - degree) * free;
        neighbour_free += receiver[degree + 1] * static_cast<double>(degree + 1) * free;
        taken += free * result.pick;
        free *= 1 - result.pick;
    }
    const double edges = mean_of(receiver);
    result.win = std::min(1.0, picked / (result.pick * edges));
    result.loser.odds = odds_of(neighbour_free / edges, stranger_free / strangers);
    count_matches(result, choosers, chooser.size() - 1, active);
    return result;
}

// Carries the ports that `step` leaves unmatched into the next iteration.
void advance(round& step, const measures& now, std::size_t matched, measures& next) {
    const series& chooser = now.chooser[matched];
    for (std::size_t m = 0; m < step.idle.size(); ++m) {
        next.chooser[matched + m][0] += chooser[0] * step.idle[m];
    }
    series losers(chooser.begin() + 1, chooser.end());
    for (double& mass : losers) mass *= 1 - step.win;
    const double chooser_edges = spread(losers, step.loser, &next.chooser[matched + 1]);

    series unpicked = now.receiver[matched];
    double free = 1;
    for (double& mass : unpicked) mass *= std::exchange(free, free * (1 - step.pick));

    // Both sides must be left with the same edges, which sets the odds on this one.
    const auto choosers = static_cast<double>(unpicked.size() - 1);
    const auto receivers = static_cast<double>(chooser.size() - 1);
    const double wanted = chooser_edges / total(chooser) * choosers / receivers *
                          total(now.receiver[matched]) / mean_of(unpicked);
    step.unpicked.odds = odds_of(wanted, 1 - mean_of(step.unpicked.matches) / choosers);
    const double found = spread(unpicked, step.unpicked, nullptr) / mean_of(unpicked);
    step.unpicked.odds *= odds_of(wanted, found);
    spread(unpicked, step.unpicked, &next.receiver[matched]);
}

// From P(never matched) at the start of the next iteration, to the same at the start of this one.
// It reads no fewer matches than `matched`, so rising through them can work in place.
void retreat(const round& step, std::size_t matched, measures& never) {
    const series loser = gather(step.loser, &never.chooser[matched + 1]);
    for (std::size_t degree = 1; degree <= loser.size(); ++degree) {
        never.chooser[matched][degree] = (1 - step.win) * loser[degree - 1];
    }
    never.receiver[matched] = gather(step.unpicked, &never.receiver[matched]);
    double free = 1;
    for (double& value : never.receiver[matched])
        value *= std::exchange(free, free * (1 - step.pick));
}

}  // namespace

by_degree match_probabilities(const by_degree& degrees, int iterations) {
    const std::size_t choosers = degrees.receiver.size() - 1;
    const std::size_t receivers = degrees.chooser.size() - 1;
    const std::size_t most = std::min(choosers, receivers);
    measures now;
    now.chooser = {degrees.chooser};
    now.receiver = {degrees.receiver};

    // Each iteration that has an edge to work on adds a match.
    std::vector<std::vector<std::optional<round>>> rounds(std::min<std::size_t>(iterations, most));
    for (auto& iteration : rounds) {
        const bool is_last = &iteration == &rounds.back();
        measures next = is_last ? measures() : measures(choosers, receivers, 0);
        for (std::size_t matched = 0; matched < std::min(most, now.chooser.size()); ++matched) {
            auto& step =
                iteration.emplace_back(plan_round(now.chooser[matched], now.receiver[matched]));
            if (step && !is_last) advance(*step, now, matched, next);
        }
        now = std::move(next);
    }

    measures never(choosers, receivers, 1);
    for (; !rounds.empty(); rounds.pop_back()) {
        for (std::size_t matched = 0; matched < rounds.back().size(); ++matched) {
            if (const auto& step = rounds.back()[matched]) retreat(*step, matched, never);
        }
    }
    by_degree result{never.chooser[0], never.receiver[0]};
    for (series* side : {&result.chooser, &result.receiver}) {
        for (double& value : *side) value = 1 - value;
        side->front() = 0;
    }
    return result;
}

}  // namespace crosspoint::analytical
