// A new head finds the other inputs as they are on average (Bard and Schweitzer). If all planes are
// busy it waits for the first to finish, and then for the heads before it. That wait and its own
// transfer are the service time of an M/G/1/K queue, whose throughput closes a fixed point.
// Under bursts that queue is MMPP/PH/1/K, with the same two moments of the service time.

#include "analytical/unslotted/any_lengths.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/fixed_point.hpp"
#include "analytical/markov/root.hpp"
#include "analytical/tagged/kinds.hpp"
#include "analytical/unslotted/contention.hpp"
#include "analytical/unslotted/input_queue.hpp"

namespace crosspoint::analytical::unslotted {
namespace {

/// One part of a time that is a mixture of gamma distributions. Without variance it is constant.
struct gamma_part {
    double weight;
    double mean;
    double variance;
};

std::vector<gamma_part> transfer_parts(const length_moments& lengths) {
    const double variance = lengths.second - 1;
    if (lengths.is_exponential) return {{1, 1, 1}};
    if (variance < 1e-9) return {{1, 1, 0}};
    const double skew = (lengths.third - 3 * lengths.second + 2) / variance;
    const double spread = std::sqrt(skew * skew + 4 * variance);
    return {{(1 + skew / spread) / 2, std::max(0.0, 1 + (skew - spread) / 2), 0},
            {(1 - skew / spread) / 2, 1 + (skew + spread) / 2, 0}};
}

// The mean of the least of several residual transfers: the integral of the tail to that power.
double first_to_finish(const length_moments& lengths, unsigned planes) {
    if (lengths.is_exponential) return 1.0 / planes;
    double tail = 1;
    double longer = 1;
    double from = 0;
    double mean = 0;
    for (const gamma_part& part : transfer_parts(lengths)) {
        const double next = std::max(0.0, tail - longer * (part.mean - from));
        mean += (std::pow(tail, planes + 1) - std::pow(next, planes + 1)) / (planes + 1) / longer;
        tail = next;
        longer -= part.weight;
        from = part.mean;
    }
    return mean;
}

// Poisson arrivals during such a time: a mixture of negative binomial distributions.
series arrivals_during(const std::vector<gamma_part>& time, double rate) {
    constexpr std::size_t most = 4096;
    series counts;
    for (const auto& [weight, mean, variance] : time) {
        const double scale = mean > 0 ? rate * variance / mean : 0;
        const double expected = rate * mean;
        double log_mass = scale > 0 ? -expected / scale * std::log1p(scale) : -expected;
        for (std::size_t k = 0; k < most; ++k) {
            const auto count = static_cast<double>(k);
            if (count > expected && log_mass < -70) break;
            counts.resize(std::max(counts.size(), k + 1));
            counts[k] += weight * std::exp(log_mass);
            log_mass += std::log((expected + scale * count) / (1 + scale) / (count + 1));
        }
    }
    return counts;
}

struct input_figures {
    double loss = 0;
    double length = 0;  ///< Head included.
    double busy = 0;
};

// Departures leave lengths whose flows across each level balance, and accepted arrivals see the
// same.
input_figures finite_input(const series& counts, std::size_t buffer) {
    series at_least(counts.size() + 1);
    std::partial_sum(counts.rbegin(), counts.rend(), at_least.rbegin() + 1);
    series beyond(at_least.size() + 1);  // E[(arrivals − k + 1)⁺]
    std::partial_sum(at_least.rbegin(), at_least.rend(), beyond.rbegin() + 1);
    // Sums `tail` at the number of arrivals that would take each length to `level`.
    const auto reaching = [](const series& left, const series& tail, std::size_t level) {
        double sum = level < tail.size() ? left[0] * tail[level] : 0;
        for (std::size_t rise = 2; rise < std::min(tail.size(), level + 1); ++rise)
            sum += left[level + 1 - rise] * tail[rise];
        return sum;
    };
    series left{1};
    while (left.size() < buffer) {
        left.push_back(reaching(left, at_least, left.size()) / std::max(counts[0], 1e-100));
        if (left.back() > 1e100) left = normalised(std::move(left));
    }
    left = normalised(std::move(left));
    const double lost = reaching(left, beyond, buffer);
    return {lost / (1 + lost), (mean_of(left) + static_cast<double>(buffer) * lost) / (1 + lost),
            1 - left[0] / (1 + lost)};
}

// Two exponentials with balanced means, or a mixture of two Erlang distributions (Tijms). A time
// that is steadier than four phases is taken as those.
head_time with_two_moments(double mean, double square) {
    const double spread = std::max(0.25, square / (mean * mean) - 1);
    head_view view;
    if (spread > 1 + 1e-6) {
        const double likely = (1 + std::sqrt((spread - 1) / (spread + 1))) / 2;
        for (const double chance : {likely, 1 - likely}) view[2 * chance / mean] = {chance};
    } else {
        const double phases = std::max(2.0, std::ceil(1 / spread));
        const double root = std::sqrt(std::max(0.0, phases * (1 + spread - phases * spread)));
        const double fewer = std::clamp((phases * spread - root) / (1 + spread), 0.0, 1.0);
        series& found = view[(phases - fewer) / mean];
        found.resize(static_cast<std::size_t>(phases) - 2);
        found.insert(found.end(), {fewer, 1 - fewer});
    }
    return {view, 1, output_order::first_blocked};
}

input_figures bursty_input(packet_arrivals arrivals, double rate, const head_time& service,
                           std::optional<unsigned> buffer) {
    const double scale = rate / arrivals.mean_rate();
    arrivals.poisson_rate *= scale;
    for (interrupted_poisson& burst : arrivals.bursts) burst.rate *= scale;
    const queue_solution solved = exact_queue(arrivals, service, buffer, usual_steps);
    return {solved.metrics.loss, solved.metrics.queue_mean, 1 - solved.empty};
}

class mean_values {
public:
    explicit mean_values(const any_length_switch& fabric)
        : fabric_(fabric),
          kinds_(tagged::kinds_of({fabric.rates})),
          planes_(fabric.planes),
          inputs_(kinds_.queues.size()) {}

    tagged::crossbar_result solve() {
        if (kinds_.queues.empty()) return {};
        // The unknowns are each route's mean blocking, and then each input's accepted share.
        series start(kinds_.routes.size());
        start.resize(start.size() + kinds_.queues.size(), 1);
        const vector_map map = [&](const series& unknowns) { return step(unknowns); };
        const fixed_point_options options{.tolerance = 1e-7, .damping = 0.5, .lower = 0};
        for (int plain = 0; plain < 8; ++plain) {
            const series next = map(start);
            for (std::size_t k = 0; k < next.size(); ++k) start[k] = (start[k] + next[k]) / 2;
        }
        fixed_point_solution found = solve_fixed_point(map, start, options);
        // The queue under bursts costs more, so it starts from the answer without them.
        if (fabric_.bursts) {
            sees_bursts_ = true;
            found = solve_fixed_point(map, found.value, {.tolerance = 1e-4, .lower = 0});
        }
        tagged::crossbar_result all{.residual = found.residual};
        double offered = 0;
        for (std::size_t queue = 0; queue < inputs_.size(); ++queue) {
            const auto count = static_cast<double>(kinds_.queues[queue].count);
            const double rate = count * kinds_.queues[queue].rate;
            offered += rate;
            all.loss += rate * inputs_[queue].loss;
            all.delay += count * inputs_[queue].length;
            all.busiest_queue = std::max(all.busiest_queue, inputs_[queue].busy);
        }
        all.stable = fabric_.buffer || all.loss == 0;
        all.busiest_output = std::min(1.0, busiest_output_);
        all.delay /= offered - all.loss;
        all.throughput = (offered - all.loss) / static_cast<double>(fabric_.rates.size());
        all.loss /= offered;
        return all;
    }

private:
    [[nodiscard]] double carried(std::size_t route, const series& unknowns) const {
        const tagged::route_kind& kind = kinds_.routes[route];
        return kind.share * kinds_.queues[kind.queue].rate *
               std::min(1.0, unknowns[kinds_.routes.size() + kind.queue]);
    }

    // The rivals at an output, as a finite-source queue that has `busy` planes in use.
    [[nodiscard]] series rivals_found(const series& odds, double busy) const {
        const auto at = [&](double log_scale) {
            polynomial counts{1};
            const double scale = std::exp(log_scale);
            for (const double each : odds) add_customer(counts, 1, scale * each);
            series logs;
            double log_order = 0;
            for (std::size_t heads = 0; heads < counts.size(); ++heads) {
                if (heads > fabric_.planes)
                    log_order += std::log(static_cast<double>(heads) / planes_);
                logs.push_back(static_cast<double>(std::log(counts[heads])) + log_order);
            }
            return from_logs(logs);
        };
        const auto surplus = [&](double log_scale) {
            const series found = at(log_scale);
            double in_use = 0;
            for (std::size_t heads = 0; heads < found.size(); ++heads)
                in_use += found[heads] * in_transfer(heads, fabric_.planes);
            return in_use - busy;
        };
        return at(increasing_root(surplus, {0, 0.25, -10, 10, 1e-9}));
    }

    // The wait of a head on this route, if it has to wait, with the probability of that.
    gamma_part blocking_on(std::size_t route, const series& unknowns) {
        double busy = 0;
        double blocked = 0;
        series odds;
        for (const auto* rivals : {&kinds_.routes[route].leader, &kinds_.routes[route].crowd}) {
            for (const auto& [rival, count] : *rivals) {
                const double rate = carried(rival, unknowns);
                busy += static_cast<double>(count) * rate;
                blocked += static_cast<double>(count) * rate * unknowns[rival];
                odds.insert(odds.end(), count,
                            rate / std::max(1e-3, 1 - rate * (1 + unknowns[rival])));
            }
        }
        busiest_output_ = std::max(busiest_output_, (busy + carried(route, unknowns)) / planes_);
        if (odds.size() < fabric_.planes) return {0, 0, 0};
        const series found = rivals_found(odds, busy);
        const series waiting(found.begin() + fabric_.planes, found.end());
        const double chance = total(waiting);
        if (!(chance > 1e-100)) return {0, 0, 0};
        double pairs = 0;
        for (std::size_t k = 2; k < waiting.size(); ++k)
            pairs += waiting[k] * static_cast<double>(k * (k - 1));

        // Tijms's interpolation between light and heavy traffic, for the time to the first release.
        const length_moments& lengths = fabric_.lengths;
        const double residual = lengths.second / 2;
        const double first = std::lerp(first_to_finish(lengths, fabric_.planes), residual / planes_,
                                       std::min(1.0, busy / planes_));
        const auto rivals = static_cast<double>(odds.size());
        const double ahead = std::min(blocked / chance, rivals - planes_);
        const double bunching = pairs > 0 ? pairs * chance / std::pow(mean_of(waiting), 2) : 0;
        const double ahead_variance = std::max(0.0, ahead + (bunching - 1) * ahead * ahead);
        return {chance, first + ahead / planes_,
                first * first * (lengths.third / 3 / (residual * residual) - 1) +
                    (ahead * (lengths.second - 1) + ahead_variance) / (planes_ * planes_)};
    }

    [[nodiscard]] input_figures solve_input(double rate,
                                            const std::vector<gamma_part>& blocking) const {
        double mean = 0;
        double square = 0;
        for (const gamma_part& part : blocking) {
            mean += part.weight * part.mean;
            square += part.weight * (part.variance + part.mean * part.mean);
        }
        const double busy = rate * (1 + mean);
        square += 2 * mean + fabric_.lengths.second;
        if (!fabric_.buffer && busy >= 1) return {1 - 1 / busy, 0, 1};
        if (fabric_.bursts && sees_bursts_) {
            return bursty_input(*fabric_.bursts, rate, with_two_moments(1 + mean, square),
                                std::optional<unsigned>(fabric_.buffer));
        }
        if (!fabric_.buffer) return {0, busy + rate * rate * square / (2 * (1 - busy)), busy};
        const series blocked = arrivals_during(blocking, rate);
        const series crossing = arrivals_during(transfer_parts(fabric_.lengths), rate);
        return finite_input(sum_of_counts(blocked, crossing), *fabric_.buffer);
    }

    series step(const series& unknowns) {
        series next(unknowns.size());
        busiest_output_ = 0;
        for (std::size_t queue = 0; queue < inputs_.size(); ++queue) {
            std::vector<gamma_part> blocking{{1, 0, 0}};
            for (const std::size_t route : kinds_.queues[queue].routes) {
                gamma_part wait = blocking_on(route, unknowns);
                next[route] = wait.weight * wait.mean;
                wait.weight *=
                    kinds_.routes[route].share * static_cast<double>(kinds_.routes[route].count);
                blocking.front().weight = std::max(0.0, blocking.front().weight - wait.weight);
                blocking.push_back(wait);
            }
            inputs_[queue] = solve_input(kinds_.queues[queue].rate, blocking);
            next[kinds_.routes.size() + queue] = 1 - inputs_[queue].loss;
        }
        return next;
    }

    const any_length_switch& fabric_;
    tagged::switch_kinds kinds_;
    double planes_;
    std::vector<input_figures> inputs_;
    double busiest_output_ = 0;
    bool sees_bursts_ = false;
};

}  // namespace

tagged::crossbar_result solve_any_lengths(const any_length_switch& fabric) {
    constexpr auto model = "the mean-value model";
    tagged::require_valid({.rates = fabric.rates, .buffer = fabric.buffer});
    require_at_least("planes", fabric.planes, 1);
    require_within_limit(model, static_cast<double>(fabric.buffer.value_or(0)),
                         "packets in a buffer", 4096);
    return mean_values(fabric).solve();
}

}  // namespace crosspoint::analytical::unslotted
