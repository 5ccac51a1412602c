#include "analytical/tagged/rival_chain.hpp"

#include <algorithm>
#include <array>

#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical::tagged {
namespace {

/// The mean member of a leader or a crowd.
struct typical_rival {
    double starts = 0;
    series claims;  ///< By rivals, as is the next.
    series stops;
};

// Rivals count towards a mean as often as they are in the state that it describes.
typical_rival typical_of(const census& routes, const beliefs& assumed, const contention& rule) {
    const series zeros(assumed.front().stops.size());
    typical_rival mean{0, zeros, zeros};
    double asking = 0;
    double idle = 0;
    for (const auto& [route, count] : routes) {
        const route_belief& each = assumed[route];
        const double asks = static_cast<double>(count) * each.asks;
        const double rests = static_cast<double>(count) * std::max(1e-12, 1 - each.asks);
        asking += asks;
        idle += rests;
        mean.starts += rests * each.starts;
        for (std::size_t rung = 0; rung < mean.stops.size(); ++rung) {
            mean.claims[rung] += asks * rule.claim(route, each.fed[rung]);
            mean.stops[rung] += asks * each.stops[rung];
        }
    }
    if (routes.empty()) return mean;
    for (double& claim : mean.claims) claim /= asking;
    mean.starts /= idle;
    for (double& stops : mean.stops) stops /= asking;
    return mean;
}

/// Where a crowd goes from one rung, when none of it stops asking and when one does.
class crowd_steps {
public:
    crowd_steps(const count_ladder& crowd, std::size_t rung, double starts)
        : crowd_(crowd), rung_(rung) {
        const std::size_t now = crowd[rung];
        const count_window joined = binomial_window(crowd[crowd.size() - 1] - now, starts, 1e-14);
        for (std::size_t stopped = 0; stopped < 2; ++stopped) {
            next_[stopped].resize(crowd.size());
            for (std::size_t k = 0; k < joined.mass.size(); ++k) {
                const std::size_t count = now - std::min(now, stopped) + joined.first + k;
                crowd.add(next_[stopped], count, joined.mass[k]);
                excess_[stopped] -= joined.mass[k] * static_cast<double>(count * count);
            }
            excess_[stopped] += crowd.second_moment(next_[stopped]);
        }
    }

    /// The two steps. On a coarse rung both are their mixture, with its true variance.
    [[nodiscard]] std::array<series, 2> given(double one_stops) const {
        if (!crowd_.is_coarse(rung_)) return next_;
        series mixed(crowd_.size());
        for (std::size_t to = 0; to < mixed.size(); ++to)
            mixed[to] = (1 - one_stops) * next_[0][to] + one_stops * next_[1][to];
        crowd_.sharpen(mixed, rung_, (1 - one_stops) * excess_[0] + one_stops * excess_[1]);
        return {mixed, mixed};
    }

private:
    const count_ladder& crowd_;
    std::size_t rung_;
    std::array<series, 2> next_;
    std::array<double, 2> excess_{};
};

// Adds a move after which the leader asks with probability `leads`.
void add_rival_move(Eigen::MatrixXd& moves, Eigen::Index from, double probability, double leads,
                    const series& crowd) {
    if (probability <= 0) return;
    const auto rungs = static_cast<Eigen::Index>(crowd.size());
    const auto step = Eigen::RowVectorXd::Map(crowd.data(), rungs);
    moves.row(from).head(rungs) += probability * (1 - leads) * step;
    moves.row(from).tail(rungs) += probability * leads * step;
}

}  // namespace

rival_chain::rival_chain(std::size_t route, const switch_kinds& kinds, const count_ladder& rivals,
                         const beliefs& assumed, const contention& rule) {
    const route_kind& kind = kinds.routes[route];
    const count_ladder crowd(members(kind.crowd));
    const typical_rival leader = typical_of(kind.leader, assumed, rule);
    const typical_rival member = typical_of(kind.crowd, assumed, rule);
    const auto states = static_cast<Eigen::Index>((kind.leader.size() + 1) * crowd.size());
    absent = Eigen::MatrixXd::Zero(states, states);
    served = refused = {absent, absent};

    for (Eigen::Index state = 0; state < states; ++state) {
        const std::size_t leads = state / crowd.size();
        const std::size_t rung = state % crowd.size();
        counts.push_back(leads + crowd[rung]);
        const crowd_steps steps(crowd, rung, member.starts);
        const double leads_next = leads > 0 ? 1 : leader.starts;
        const auto add_moves = [&](std::size_t own, double claim, Eigen::MatrixXd& won,
                                   Eigen::MatrixXd& others) {
            const std::size_t met = std::max<std::size_t>(own + counts.back(), 1) - 1;
            const double leader_claim = rivals.at(leader.claims, met);
            const double member_claim = rivals.at(member.claims, met);
            askers all;
            all.add(own, claim);
            all.add(leads, leader_claim);
            all.add(crowd[rung], member_claim);
            const double unit = rule.served_per_claim(all);
            const double wins = unit * claim;
            const double leader_stops =
                unit * static_cast<double>(leads) * leader_claim * rivals.at(leader.stops, met);
            const double member_stops = unit * static_cast<double>(crowd[rung]) * member_claim *
                                        rivals.at(member.stops, met);
            const auto [same, fewer] = steps.given(member_stops);
            add_rival_move(won, state, wins, leads_next, same);
            add_rival_move(others, state, leader_stops, 0, same);
            add_rival_move(others, state, member_stops, leads_next, fewer);
            add_rival_move(others, state, 1 - wins - leader_stops - member_stops, leads_next, same);
        };
        add_moves(0, 0, absent, absent);
        for (const int fed : {0, 1})
            add_moves(1, rule.claim(route, fed), served[fed], refused[fed]);
    }
}

}  // namespace crosspoint::analytical::tagged
