#include "analytical/tagged/crossbar_model.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/fixed_point.hpp"
#include "analytical/tagged/queue_chain.hpp"

namespace crosspoint::analytical::tagged {
namespace {

constexpr auto tagged_name = "the tagged-queue model";

// Calls visit(probability, scale) on each belief; the scale is its usual size.
template <class Visit>
void each_belief(beliefs& all, const crossbar& fabric, const switch_kinds& kinds,
                 const Visit& visit) {
    const double ends = 1 / fabric.packet_length;
    for (std::size_t route = 0; route < all.size(); ++route) {
        const route_kind& kind = kinds.routes[route];
        const double rate = kind.share * kinds.queues[kind.queue].rate;
        route_belief& belief = all[route];
        visit(belief.asks, std::sqrt(rate));
        visit(belief.starts, 4 * rate * ends);
        for (double& stops : belief.stops) visit(stops, ends);
        for (double& turns : belief.turns) visit(turns, 4 * ends);
        for (double& fed : belief.fed) visit(fed, 4.0);
        for (double& share : belief.rivals) visit(share, 1.0);
    }
}

class coupled_queues {
public:
    coupled_queues(const crossbar& fabric, const switch_kinds& kinds, bool unlimited)
        : rivals_(fabric.rates.size() - 1),
          setting_{fabric, kinds, rivals_, unlimited},
          outcomes_(kinds.queues.size()) {
        // It starts from a switch in which nothing waits.
        const double ends = 1 / fabric.packet_length;
        const series ending(rivals_.size(), ends);
        for (const route_kind& route : kinds.routes) {
            const double rate = route.share * kinds.queues[route.queue].rate;
            series alone(rivals_.size());
            alone[0] = 1;
            beliefs_.push_back(
                {rate, rate * ends, ending, ending, series(rivals_.size(), 1), alone});
        }
    }

    crossbar_result solve() {
        constexpr int plain_steps = 3;
        const vector_map map = [&](const series& unknowns) {
            unpack(unknowns);
            step();
            return pack();
        };
        series start = pack();
        for (int done = 0; done < plain_steps; ++done) start = map(start);
        return result(
            solve_fixed_point(map, start, {.tolerance = 1e-4, .most_steps = 100, .lower = 0})
                .residual);
    }

private:
    series pack() {
        series unknowns;
        each_belief(beliefs_, setting_.fabric, setting_.kinds,
                    [&](double value, double scale) { unknowns.push_back(value / scale); });
        return unknowns;
    }

    // No move is ever quite impossible or certain, so every chain has one closed class.
    void unpack(const series& unknowns) {
        auto next = unknowns.begin();
        each_belief(beliefs_, setting_.fabric, setting_.kinds, [&](double& value, double scale) {
            value = std::clamp(*next++ * scale, 1e-12 * scale, 1 - 1e-12);
        });
        for (route_belief& route : beliefs_) route.rivals = normalised(route.rivals);
    }

    void step() {
        const contention rule(setting_.fabric, setting_.kinds, rivals_, beliefs_);
        beliefs found = beliefs_;
        for (std::size_t queue = 0; queue < outcomes_.size(); ++queue)
            outcomes_[queue] = solve_queue(queue, setting_, beliefs_, rule, found);
        beliefs_ = std::move(found);
    }

    [[nodiscard]] crossbar_result result(double residual) const {
        crossbar_result all{.residual = residual};
        double offered = 0;
        for (std::size_t queue = 0; queue < outcomes_.size(); ++queue) {
            const queue_outcome& each = outcomes_[queue];
            const auto count = static_cast<double>(setting_.kinds.queues[queue].count);
            all.stable = all.stable && each.stable;
            all.throughput += count * each.carried;
            all.delay += count * each.waiting;
            all.loss += count * each.lost;
            all.busiest_queue = std::max(all.busiest_queue, each.busy);
            offered += count * setting_.kinds.queues[queue].rate;
        }
        // An output is left alone when a route neither asks nor has a rival that does.
        for (std::size_t route = 0; route < beliefs_.size(); ++route) {
            const route_kind& kind = setting_.kinds.routes[route];
            census at_output = kind.crowd;
            at_output.insert(kind.leader.begin(), kind.leader.end());
            ++at_output[route];
            all.busiest_output = std::max(all.busiest_output, asked_share(at_output));
        }
        all.delay /= all.throughput;
        all.loss /= offered;
        all.throughput /= static_cast<double>(setting_.fabric.rates.size());
        return all;
    }

    // Each of d routes that ask together accounts for 1/d of that slot.
    [[nodiscard]] double asked_share(const census& routes) const {
        double share = 0;
        for (const auto& [route, count] : routes) {
            const route_belief& each = beliefs_[route];
            for (std::size_t rung = 0; rung < rivals_.size(); ++rung) {
                share += static_cast<double>(count) * each.asks * each.rivals[rung] /
                         static_cast<double>(rivals_[rung] + 1);
            }
        }
        return std::min(1.0, share);
    }

    count_ladder rivals_;
    queue_setting setting_;
    beliefs beliefs_;
    std::vector<queue_outcome> outcomes_;
};

}  // namespace

void require_valid(const crossbar& fabric) {
    require_at_least("inputs", std::ssize(fabric.rates), 1);
    require_at_least("queues", fabric.queues, 1);
    require_at_least("rounds", fabric.rounds, 1);
    if (fabric.buffer) require_at_least("buffer", *fabric.buffer, 1);
    require_probability("1 / packet_length", 1 / fabric.packet_length);
    const std::size_t outputs = fabric.rates.front().size();
    for (const series& row : fabric.rates) {
        if (row.empty() || row.size() != outputs || outputs % fabric.queues != 0)
            throw std::invalid_argument("rates must have equal rows, which `queues` divides");
        for (const double rate : row) require_probability("a rate", rate);
        require_probability("an input's load", total(row) * (1 - 1e-9));
    }
    require_within_limit(tagged_name, static_cast<double>(std::max(outputs, fabric.rates.size())),
                         "ports", 128);
}

crossbar_result solve_crossbar(const crossbar& fabric) {
    require_valid(fabric);
    const switch_kinds kinds = kinds_of(fabric);
    if (kinds.queues.empty()) return {};
    if (!fabric.buffer) return coupled_queues(fabric, kinds, true).solve();
    // A long buffer that is hardly ever full costs less as an unlimited one.
    constexpr std::int64_t long_buffer = 48;
    if (*fabric.buffer > long_buffer) {
        try {
            const crossbar_result unlimited = coupled_queues(fabric, kinds, true).solve();
            if (unlimited.stable && unlimited.loss < 1e-9) return unlimited;
        } catch (const not_converged&) {
            // That happens on the edge of stability, where the buffer matters.
        }
    }
    require_within_limit(tagged_name, static_cast<double>(*fabric.buffer),
                         "cells in a buffer that fills", 1024);
    return coupled_queues(fabric, kinds, false).solve();
}

}  // namespace crosspoint::analytical::tagged
