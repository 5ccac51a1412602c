#pragma once

/// Stationary distributions of quasi-birth-death chains.
///
/// Blocks hold the probabilities (discrete time) or the rates (continuous time) from row to column.
/// Balance depends only on the moves between different states, so the diagonal of `local` is
/// ignored and one solver serves both kinds of time. Levels are eliminated without subtraction:
/// a probability of 1e-200 is as accurate, relative to itself, as one of 0.5.
///
/// Assumes that every state can reach level 0, and that level 0 has one recurrent class. Blocks
/// that do not fit throw std::invalid_argument.

#include <Eigen/Core>
#include <cstddef>
#include <functional>
#include <vector>

namespace crosspoint::analytical {

/// The moves out of one level. Levels may differ in their number of phases.
struct qbd_level {
    Eigen::MatrixXd down;  ///< Unused at level 0.
    Eigen::MatrixXd local;
    Eigen::MatrixXd up;  ///< Unused at the top of a finite chain.
};

/// The blocks of a level. Return the same object for levels that repeat.
using qbd_blocks = std::function<const qbd_level&(std::size_t level)>;

struct finite_qbd_solution {
    std::vector<Eigen::RowVectorXd> levels;  ///< Probabilities by level and phase.
    double residual = 0;                     ///< Unbalanced flow, as a share of all flow.
};

/// Solves levels 0 to `top` by linear level reduction, in O(top n^3) time and O(top n^2) memory.
/// References from `blocks` must stay valid during the call.
finite_qbd_solution solve_finite_qbd(std::size_t top, const qbd_blocks& blocks);

struct infinite_qbd_solution {
    /// Probabilities of the boundary levels, then of the first repeating level.
    std::vector<Eigen::RowVectorXd> levels;
    Eigen::MatrixXd rate;     ///< R: each further level is the one before it times R.
    Eigen::RowVectorXd tail;  ///< Probabilities by phase, summed over all repeating levels.
    double mean_level = 0;
    double level_second_moment = 0;
    double residual = 0;  ///< Unbalanced flow, as a share of all flow, up to the repeating level.
};

/// Solves a chain whose levels are `boundary` (at least one) and then `repeating` for ever, by
/// logarithmic reduction (Latouche and Ramaswami, 1993). The last boundary level has the phases of
/// the repeating ones. Throws `unstable` unless the level drifts down, and `not_converged`.
infinite_qbd_solution solve_infinite_qbd(const std::vector<qbd_level>& boundary,
                                         const qbd_level& repeating);

}  // namespace crosspoint::analytical
