#include "analytical/tagged/queue_chain.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "analytical/markov/gth.hpp"
#include "analytical/markov/qbd.hpp"
#include "analytical/multichannel/bursty_group.hpp"
#include "analytical/tagged/rival_chain.hpp"

namespace crosspoint::analytical::tagged {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::RowVectorXd;
using Eigen::VectorXd;

RowVectorXd steady_phases(const MatrixXd& moves) {
    return RowVectorXd::Map(gth(moves).probability.data(), moves.rows());
}

// P(a queue is fed in the next slot), by whether it is in this one. The two states have the rate
// and the asymptotic variance of the true arrivals.
std::array<double, 2> feed_of(const queue_kind& queue, double packet_length) {
    const double rate = std::min(queue.rate, 1 - 1e-9);
    const double odds =
        covariance_sum({.load = queue.line_load, .share = std::min(1.0, rate / queue.line_load)},
                       packet_length) /
        (rate * (1 - rate));
    const double memory = odds / (1 + odds);
    return {rate * (1 - memory), rate + memory * (1 - rate)};
}

// Counts that hardly occur take the mean, so that their noise does not hold up the fixed point.
series share_by_rung(series part, const series& whole) {
    constexpr double rare = 1e-6;
    const double all_parts = total(part);
    const double all = total(whole);
    for (std::size_t rung = 0; rung < part.size(); ++rung)
        part[rung] = (part[rung] + rare * all_parts) / (whole[rung] + rare * all);
    return part;
}

/// Probabilities by phase.
struct level_sums {
    RowVectorXd busy;    ///< Of all levels but 0.
    RowVectorXd single;  ///< Of level 1.
    RowVectorXd full;    ///< Of the buffer's level.
    double mean = 0;
    bool stable = true;
};

/// What the head does, by phase.
struct head_flows {
    RowVectorXd asks;
    RowVectorXd served;
    RowVectorXd emptied;  ///< It is served, and no cell follows.
    double ends;          ///< The share of the queue's cells that end a packet.
};

class queue_chain {
public:
    queue_chain(std::size_t queue, const queue_setting& setting, const beliefs& assumed,
                const contention& rule)
        : setting_(setting),
          kind_(setting.kinds.queues[queue]),
          feed_(feed_of(kind_, setting.fabric.packet_length)) {
        for (const std::size_t route : kind_.routes) {
            routes_.emplace_back(route, setting.kinds, setting.rivals, assumed, rule);
            states_ += routes_.back().absent.rows();
            for (const std::size_t rivals : routes_.back().counts)
                turns_.push_back(setting.rivals.at(assumed[route].turns, rivals));
        }
        build_levels();
    }

    queue_outcome solve(beliefs& found) const {
        const level_sums sums = setting_.unlimited ? unlimited_levels() : finite_levels();
        const RowVectorXd served = sums.busy.cwiseProduct(wins_.transpose());
        const RowVectorXd emptied =
            sums.single.cwiseProduct(first_.down.rowwise().sum().transpose());
        const queue_outcome outcome{.stable = sums.stable,
                                    .carried = served.sum(),
                                    .lost = (sums.full * later_.up).sum(),
                                    .waiting = std::max(0.0, sums.mean - served.sum()),
                                    .busy = sums.busy.sum()};
        // Losses thin a packet, so its cells in the queue end it sooner.
        const double kept = sums.stable ? std::min(1.0, outcome.carried / kind_.rate) : 1;
        const double ends = 1 / (1 + (setting_.fabric.packet_length - 1) * kept);
        Index first = 0;
        for (std::size_t route = 0; route < routes_.size(); ++route) {
            found[kind_.routes[route]] =
                belief_of(route, first, {sums.busy, served, emptied, ends});
            first += routes_[route].absent.rows();
        }
        return outcome;
    }

private:
    [[nodiscard]] const route_kind& kind_of(std::size_t route) const {
        return setting_.kinds.routes[kind_.routes[route]];
    }

    // A packet for another output finds the rivals that are there without it: the arrival theorem.
    [[nodiscard]] MatrixXd with_next_packet(const MatrixXd& served) const {
        if (kind_of(0).count == 1 && routes_.size() == 1) return served;
        std::vector<RowVectorXd> met;
        met.reserve(routes_.size());
        for (const rival_chain& route : routes_) met.push_back(steady_phases(route.absent));
        MatrixXd next = served;
        for (Index from = 0, row = 0; from < std::ssize(routes_); row += met[from++].size()) {
            auto rows = next.middleRows(row, met[from].size());
            const VectorXd wins = rows.rowwise().sum();
            rows *= kind_of(from).share;
            for (Index to = 0, column = 0; to < std::ssize(routes_); column += met[to++].size()) {
                const auto others = static_cast<double>(kind_of(to).count - (to == from ? 1 : 0));
                rows.middleCols(column, met[to].size()) +=
                    others * kind_of(to).share * wins * met[to];
            }
        }
        return next;
    }

    template <class Part>
    [[nodiscard]] MatrixXd side_by_side(const Part& part) const {
        MatrixXd all = MatrixXd::Zero(states_, states_);
        Index first = 0;
        for (const rival_chain& route : routes_) {
            const Index size = route.absent.rows();
            all.block(first, first, size, size) = part(route);
            first += size;
        }
        return all;
    }

    void build_levels() {
        const MatrixXd zero = MatrixXd::Zero(2 * states_, 2 * states_);
        empty_ = first_ = later_ = {zero, zero, zero};
        wins_.resize(2 * states_);
        const MatrixXd absent = side_by_side([](const rival_chain& each) { return each.absent; });
        for (const Index fed : {0, 1}) {
            const MatrixXd served =
                side_by_side([&](const rival_chain& each) { return each.served[fed]; });
            const MatrixXd refused =
                side_by_side([&](const rival_chain& each) { return each.refused[fed]; });
            const MatrixXd turned = with_next_packet(served);
            const auto turns = Eigen::ArrayXd::Map(turns_.data(), states_);
            const MatrixXd followed =
                (1 - turns).matrix().asDiagonal() * served + turns.matrix().asDiagonal() * turned;
            const auto put = [&](MatrixXd& moves, Index fed_next, const MatrixXd& rivals) {
                moves.block(fed * states_, fed_next * states_, states_, states_) =
                    (fed_next == 1 ? feed_[fed] : 1 - feed_[fed]) * rivals;
            };
            wins_.segment(fed * states_, states_) = served.rowwise().sum();
            put(empty_.local, 0, absent);
            put(empty_.up, 1, absent);
            put(first_.down, 0, turned);
            put(later_.down, 0, followed);
            put(later_.local, 1, followed);
            put(later_.local, 0, refused);
            put(later_.up, 1, refused);
        }
        first_.local = later_.local;
        first_.up = later_.up;
    }

    [[nodiscard]] level_sums finite_levels() const {
        const auto top = static_cast<std::size_t>(*setting_.fabric.buffer);
        qbd_level full = top == 1 ? first_ : later_;
        full.local += full.up;
        const auto solved = solve_finite_qbd(top, [&](std::size_t level) -> const qbd_level& {
            return level == top ? full : level == 0 ? empty_ : level == 1 ? first_ : later_;
        });
        level_sums sums{RowVectorXd::Zero(wins_.size()), solved.levels[1], solved.levels[top]};
        for (std::size_t level = 1; level <= top; ++level) {
            sums.busy += solved.levels[level];
            sums.mean += static_cast<double>(level) * solved.levels[level].sum();
        }
        return sums;
    }

    [[nodiscard]] level_sums unlimited_levels() const {
        const RowVectorXd never = RowVectorXd::Zero(wins_.size());
        const RowVectorXd backlogged = steady_phases(later_.down + later_.local + later_.up);
        if ((backlogged * later_.up).sum() >= (1 - 1e-6) * (backlogged * later_.down).sum())
            return {backlogged, never, never, 0, false};
        const infinite_qbd_solution solved = solve_infinite_qbd({empty_, first_}, later_);
        RowVectorXd full = setting_.fabric.buffer ? solved.levels[2] : never;
        MatrixXd power = solved.rate;
        for (auto rise = setting_.fabric.buffer.value_or(2) - 2; rise > 0; rise /= 2) {
            if (rise % 2 == 1) full *= power;
            power *= power;
        }
        return {solved.levels[1] + solved.tail, solved.levels[1], full, solved.mean_level};
    }

    [[nodiscard]] route_belief belief_of(std::size_t route, Index first,
                                         const head_flows& head) const {
        const count_ladder& ladder = setting_.rivals;
        const auto by_rivals = [&](const RowVectorXd& by_phase, Index least_fed = 0) {
            series sums(ladder.size());
            for (Index fed = least_fed; fed < 2; ++fed) {
                Index phase = fed * states_ + first;
                for (const std::size_t rivals : routes_[route].counts)
                    ladder.add(sums, rivals, by_phase[phase++]);
            }
            return sums;
        };
        const series asks = by_rivals(head.asks);
        const series served = by_rivals(head.served);
        const series empties = share_by_rung(by_rivals(head.emptied), served);
        const auto routes = static_cast<double>(kind_of(route).count);
        route_belief belief{.asks = total(asks) / routes,
                            .fed = share_by_rung(by_rivals(head.asks, 1), asks),
                            .rivals = normalised(asks)};
        // A packet's length has no memory, so it ends as often among many rivals as among few.
        for (const double empty : empties) {
            const double turns = head.ends < 1 ? std::max(0.0, head.ends - empty) / (1 - empty) : 1;
            belief.turns.push_back(turns);
            belief.stops.push_back(empty + (1 - empty) * turns * (1 - kind_of(route).share));
        }
        // A route starts to ask as often as it stops. One that never stops would start at once.
        const double stopping = dot(served, belief.stops) / routes;
        belief.starts = stopping > 0 && belief.asks < 1 - 1e-9
                            ? std::min(1.0, stopping / (1 - belief.asks))
                            : feed_[0];
        return belief;
    }

    const queue_setting& setting_;
    const queue_kind& kind_;
    std::array<double, 2> feed_;
    series turns_;  ///< By state of any route.
    std::vector<rival_chain> routes_;
    Index states_ = 0;  ///< Of all routes.
    VectorXd wins_;     ///< P(the head is served), by phase.
    qbd_level empty_;
    qbd_level first_;
    qbd_level later_;
};

}  // namespace

queue_outcome solve_queue(std::size_t queue, const queue_setting& setting, const beliefs& assumed,
                          const contention& rule, beliefs& found) {
    return queue_chain(queue, setting, assumed, rule).solve(found);
}

}  // namespace crosspoint::analytical::tagged
