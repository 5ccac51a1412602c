#pragma once

#include <Eigen/Core>

namespace crosspoint::analytical {

/// The fundamental matrix of an absorbing chain: entry (i, j) is the expected time in state j
/// before absorption, starting in i. That is (I - P)^-1 in discrete time and (-T)^-1 in continuous
/// time.
///
/// `moves` holds the probabilities or rates from row to column; its diagonal is ignored. `exits`
/// holds those into the absorbing state. Nothing is subtracted, so every entry is accurate
/// relative to itself, however small. Costs 2 n^3 operations.
///
/// Throws std::invalid_argument if the sizes differ or some state is never absorbed.
Eigen::MatrixXd occupancy(Eigen::MatrixXd moves, Eigen::VectorXd exits);

/// a b, skipping the zeros of a sparse factor. Eigen's product is costly to compile in every file.
Eigen::MatrixXd multiply(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b);

}  // namespace crosspoint::analytical
