#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <vector>

#include "analytical/tagged/contention.hpp"

namespace crosspoint::analytical::tagged {

/// The rivals at the output of one route, from one slot's requests to the next's. A state says
/// whether the leader asks, and how many of the crowd do.
struct rival_chain {
    rival_chain(std::size_t route, const switch_kinds& kinds, const count_ladder& rivals,
                const beliefs& assumed, const contention& rule);

    std::vector<std::size_t> counts;  ///< The rivals in each state.
    Eigen::MatrixXd absent;           ///< The moves while the tagged queue does not ask.
    /// While it does, by whether it is fed: the moves in which it is served, and the others.
    std::array<Eigen::MatrixXd, 2> served;
    std::array<Eigen::MatrixXd, 2> refused;
};

}  // namespace crosspoint::analytical::tagged
