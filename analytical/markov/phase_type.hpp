#pragma once

/// Phase-type distributions: the time until a Markov chain is absorbed.
///
/// A distribution is given by its moves and exits, never by a diagonal that would have to cancel
/// against them, and it says whether its time is discrete or continuous.

#include <Eigen/Core>
#include <vector>

namespace crosspoint::analytical {

enum class time_base { discrete, continuous };

struct phase_type {
    time_base time = time_base::continuous;
    Eigen::RowVectorXd initial;  ///< What it lacks of 1 is the probability of time 0.
    Eigen::MatrixXd moves;       ///< Row to column, probabilities or rates; diagonal ignored.
    Eigen::VectorXd exits;       ///< Into absorption. In discrete time, that step counts.
};

/// E[X], E[X^2], ..., E[X^count]. Throws std::invalid_argument if the sizes differ or a phase is
/// never absorbed.
std::vector<double> moments(const phase_type& distribution, unsigned count);

/// With probability weights[k], a draw from parts[k]. All parts share one time base.
phase_type mixture(const std::vector<double>& weights, const std::vector<phase_type>& parts);

}  // namespace crosspoint::analytical
