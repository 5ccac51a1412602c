#include "analytical/tagged/contention.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "analytical/pim/degree_matching.hpp"

namespace crosspoint::analytical::tagged {
namespace {

// E[value[1 + K] / (1 + K)], against value[1].
double equal_share(const series& others, const series& value = {}) {
    double sum = 0;
    for (std::size_t k = 0; k < others.size(); ++k)
        sum +=
            others[k] * (value.empty() ? 1 : value[k + 1] / value[1]) / static_cast<double>(k + 1);
    return std::min(1.0, sum);
}

// The rest of the probability is that of no request.
series with_idle_ports(series degrees) {
    degrees[0] = std::max(0.0, 1 - total(degrees));
    return normalised(std::move(degrees));
}

using neighbour_counts = std::vector<by_feed<series>>;

class input_side {
public:
    input_side(const switch_kinds& kinds, const count_ladder& rivals, const beliefs& assumed)
        : kinds_(kinds), rivals_(rivals), assumed_(assumed), busy_(kinds.queues.size()) {
        for (std::size_t route = 0; route < kinds.routes.size(); ++route)
            busy_[kinds.routes[route].queue] += asking(route);
    }

    /// By kind of queue, the number of its neighbours that press for their input while it is busy.
    /// `presses(route, rivals)` is the chance that a head does.
    [[nodiscard]] neighbour_counts pressing(
        const std::function<double(std::size_t, std::size_t)>& presses) const {
        series chances(busy_.size());
        for (std::size_t route = 0; route < kinds_.routes.size(); ++route) {
            const std::size_t queue = kinds_.routes[route].queue;
            for (std::size_t rung = 0; rung < rivals_.size(); ++rung) {
                chances[queue] += asking(route) / busy_[queue] * assumed_[route].rivals[rung] *
                                  presses(route, rivals_[rung]);
            }
        }
        neighbour_counts table;
        for (std::size_t queue = 0; queue < busy_.size(); ++queue)
            table.push_back(neighbours_of(queue, chances));
        return table;
    }

    /// The distributions of the requests at an output, as `chooser`, and at an input.
    [[nodiscard]] by_degree degrees(const crossbar& fabric,
                                    const neighbour_counts& neighbours) const {
        const std::size_t inputs = fabric.rates.size();
        const std::size_t outputs = fabric.rates.front().size();
        series at_output(inputs + 1);
        series at_input(outputs + 1);
        for (std::size_t route = 0; route < kinds_.routes.size(); ++route) {
            const std::size_t queue = kinds_.routes[route].queue;
            const double heads = static_cast<double>(kinds_.queues[queue].count) * asking(route);
            for (std::size_t rung = 0; rung < rivals_.size(); ++rung) {
                const std::size_t degree = rivals_[rung] + 1;
                at_output[degree] +=
                    heads * assumed_[route].rivals[rung] / static_cast<double>(degree * outputs);
            }
            const auto& [if_fed, if_not] = neighbours[queue];
            for (std::size_t others = 0; others < if_fed.size(); ++others) {
                at_input[others + 1] += heads *
                                        std::lerp(if_not[others], if_fed[others], fed(route)) /
                                        static_cast<double>((others + 1) * inputs);
            }
        }
        return {with_idle_ports(at_output), with_idle_ports(at_input)};
    }

    /// P(a route's queue is fed | it asks).
    [[nodiscard]] double fed(std::size_t route) const {
        return dot(assumed_[route].rivals, assumed_[route].fed);
    }

    /// The mean of `value(route)` over all heads in the switch.
    [[nodiscard]] double mean_head(const std::function<double(std::size_t)>& value) const {
        double sum = 0;
        double heads = 0;
        for (std::size_t route = 0; route < kinds_.routes.size(); ++route) {
            const double weight =
                static_cast<double>(kinds_.queues[kinds_.routes[route].queue].count) *
                asking(route);
            sum += weight * value(route);
            heads += weight;
        }
        return sum / heads;
    }

private:
    [[nodiscard]] double asking(std::size_t route) const {
        return static_cast<double>(kinds_.routes[route].count) * assumed_[route].asks;
    }

    // P(it holds a cell | the line feeds it none).
    [[nodiscard]] double left_over(std::size_t queue) const {
        const double rate = kinds_.queues[queue].rate;
        return rate < 1 ? std::clamp((busy_[queue] - rate) / (1 - rate), 0.0, 1.0) : 1;
    }

    [[nodiscard]] by_feed<series> neighbours_of(std::size_t queue, const series& chances) const {
        const queue_kind& own = kinds_.queues[queue];
        const auto given_fed = [&](std::size_t fed) {
            series count{1};
            for (const auto& [kind, queues] : own.neighbours) {
                const double chance = std::min(1.0, chances[kind]);
                count = sum_of_counts(
                    count, binomial(queues - (kind == fed ? 1 : 0), left_over(kind) * chance));
                if (kind == fed) count = sum_of_counts(count, {1 - chance, chance});
            }
            return count;
        };
        const series plain = given_fed(busy_.size());
        series mixed = plain;
        for (const auto& [kind, queues] : own.neighbours) {
            const double weight =
                static_cast<double>(queues) * kinds_.queues[kind].rate / (1 - own.rate);
            const series count = given_fed(kind);
            for (std::size_t k = 0; k < mixed.size(); ++k)
                mixed[k] = std::max(0.0, mixed[k] + weight * (count[k] - plain[k]));
        }
        return {plain, mixed};
    }

    const switch_kinds& kinds_;
    const count_ladder& rivals_;
    const beliefs& assumed_;
    series busy_;
};

}  // namespace

void askers::add(std::size_t routes, double claim) {
    count += routes;
    claims += static_cast<double>(routes) * claim;
    all_refused *= std::pow(1 - claim, routes);
}

contention::contention(const crossbar& fabric, const switch_kinds& kinds,
                       const count_ladder& rivals, const beliefs& assumed)
    : rule_(fabric.rule), claims_(kinds.routes.size(), {1, 1}) {
    if (rule_ == matching_rule::none) return;
    const input_side inputs(kinds, rivals, assumed);
    const auto share_inputs = [&](const neighbour_counts& neighbours, const series& matched = {}) {
        for (std::size_t route = 0; route < claims_.size(); ++route) {
            const auto& [fed, unfed] = neighbours[kinds.routes[route].queue];
            claims_[route] = {equal_share(fed, matched), equal_share(unfed, matched)};
        }
    };
    const auto always = [](std::size_t, std::size_t) { return 1.0; };

    if (rule_ == matching_rule::maximum) {
        // Karp and Sipser's argument: an output insists on an input if all its others are taken.
        constexpr int passes = 12;
        for (int pass = 0; pass < passes; ++pass) {
            share_inputs(inputs.pressing([&](std::size_t route, std::size_t others) {
                const auto taken = [&](std::size_t rival) {
                    return 1 - claim(rival, inputs.fed(rival));
                };
                return std::pow(mean_over(kinds.routes[route].crowd, taken), others);
            }));
        }
    } else if (fabric.rounds > 1) {
        const neighbour_counts neighbours = inputs.pressing(always);
        by_degree sides = inputs.degrees(fabric, neighbours);
        const bool mirrored = rule_ == matching_rule::inputs_first;
        if (mirrored) std::swap(sides.chooser, sides.receiver);
        sides = match_probabilities(sides, fabric.rounds);
        if (mirrored) std::swap(sides.chooser, sides.receiver);
        share_inputs(neighbours, sides.receiver);
        matched_ = std::move(sides.chooser);
        usual_refusal_ = inputs.mean_head(
            [&](std::size_t route) { return 1 - claim(route, inputs.fed(route)); });
    } else if (rule_ == matching_rule::inputs_first) {
        share_inputs(inputs.pressing(always));
    } else {
        share_inputs(inputs.pressing(
            [](std::size_t, std::size_t others) { return 1.0 / static_cast<double>(others + 1); }));
    }
}

double contention::served_per_claim(const askers& all) const {
    if (all.count == 0) return 0;
    if (!matched_.empty()) {
        // The matching knows degrees alone. An output is missed in proportion to its refusals.
        const double refusal = 1 - all.claims / static_cast<double>(all.count);
        const double missed = (1 - matched_[all.count]) * refusal / std::max(usual_refusal_, 1e-12);
        return std::clamp(1 - missed, 0.01, 1.0) / all.claims;
    }
    if (rule_ == matching_rule::none || rule_ == matching_rule::outputs_first)
        return 1 / static_cast<double>(all.count);
    return (1 - all.all_refused) / all.claims;
}

}  // namespace crosspoint::analytical::tagged
