// A new head waits for the heads that are left over at its output, and for half of those that come
// with it (mean value analysis). Its input is then a queue with geometric service, fed by the line.

#include "analytical/modulated/modulated_fifo.hpp"

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <vector>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/fixed_point.hpp"
#include "analytical/markov/qbd.hpp"
#include "analytical/tagged/kinds.hpp"

namespace crosspoint::analytical {
namespace {

struct fed_fifo {
    double loss = 0;
    double waiting = 0;
};

// Phase 0 is the idle line. A cell that finds the buffer full is lost even if the head then leaves.
fed_fifo solve_fed_fifo(const shaped_line& line, double served, std::size_t buffer) {
    const double filling = static_cast<double>(buffer) / std::max(1 - served, 1e-4);
    const std::vector<line_run> runs = line.runs(std::max(16.0, filling), line.load());
    const Eigen::Index phases = std::ssize(runs) + 1;
    Eigen::MatrixXd moves = Eigen::MatrixXd::Zero(phases, phases);
    for (Eigen::Index run = 1; run < phases; ++run) {
        moves(0, run) = runs[run - 1].starts;
        moves(run, 0) = runs[run - 1].ends;
    }
    const Eigen::VectorXd idles = Eigen::VectorXd::Unit(phases, 0);
    const Eigen::VectorXd sends = 1 - idles.array();
    const qbd_level open{(served * idles).asDiagonal(), moves, ((1 - served) * sends).asDiagonal()};
    const qbd_level full{served * Eigen::MatrixXd::Identity(phases, phases), moves, open.up};
    const finite_qbd_solution solved = solve_finite_qbd(
        buffer,
        [&](std::size_t level) -> const qbd_level& { return level == buffer ? full : open; });
    fed_fifo found{solved.levels[buffer].dot(sends) / line.load()};
    for (std::size_t level = 1; level <= buffer; ++level)
        found.waiting += static_cast<double>(level) * solved.levels[level].sum();
    return found;
}

}  // namespace

tagged::crossbar_result solve_modulated_fifo(const tagged::crossbar& fabric,
                                             const shaped_line& line) {
    tagged::require_valid(fabric);
    if (!fabric.buffer || fabric.queues != 1)
        throw std::invalid_argument("each input must have one queue, with a buffer");
    require_within_limit("the FIFO of a modulated line", static_cast<double>(*fabric.buffer),
                         "cells in a buffer", 4096);
    const tagged::switch_kinds kinds = tagged::kinds_of(fabric);
    const std::size_t routes = kinds.routes.size();
    tagged::crossbar_result all;
    // The unknowns are each route's mean wait at the head, and then each input's loss.
    const vector_map map = [&](const series& unknowns) {
        const auto carried = [&](std::size_t route) {
            const tagged::route_kind& kind = kinds.routes[route];
            return kind.share * line.load() * std::max(0.0, 1 - unknowns[routes + kind.queue]);
        };
        series next(unknowns.size());
        series service(kinds.queues.size(), 1);
        all = {};
        for (std::size_t route = 0; route < routes; ++route) {
            const tagged::route_kind& kind = kinds.routes[route];
            double use = carried(route);
            for (const tagged::census* rivals : {&kind.leader, &kind.crowd}) {
                for (const auto& [rival, count] : *rivals) {
                    const double rate = static_cast<double>(count) * carried(rival);
                    use += rate;
                    next[route] += rate * (unknowns[rival] + 0.5);
                }
            }
            service[kind.queue] += static_cast<double>(kind.count) * kind.share * next[route];
            all.busiest_output = std::max(all.busiest_output, std::min(1.0, use));
        }
        for (std::size_t queue = 0; queue < service.size(); ++queue) {
            const fed_fifo input = solve_fed_fifo(line, 1 / service[queue], *fabric.buffer);
            const double share = static_cast<double>(kinds.queues[queue].count) /
                                 static_cast<double>(fabric.rates.size());
            const double accepted = line.load() * (1 - input.loss);
            next[routes + queue] = input.loss;
            all.throughput += share * accepted;
            all.loss += share * input.loss;
            all.delay += share * input.waiting;
            all.busiest_queue = std::max(all.busiest_queue, accepted * service[queue]);
        }
        all.delay /= all.throughput;
        return next;
    };
    const double residual =
        solve_fixed_point(map, series(routes + kinds.queues.size()),
                          {.tolerance = 1e-6, .damping = 0.5, .lower = 0, .upper = 1e4})
            .residual;
    all.residual = residual;
    return all;
}

}  // namespace crosspoint::analytical
