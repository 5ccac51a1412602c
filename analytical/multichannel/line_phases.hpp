#pragma once

/// The lines of a bursty group as one small chain.
///
/// A line sends here, sends elsewhere or idles. Only the first matters to the queue, so the other
/// two are replaced by their usual mixture and a *deviation* from it, a signed measure of no mass.
/// A phase counts the lines that send here and those that deviate. With all deviations this is the
/// exact chain in another basis. Their effect falls off geometrically, so a few are enough.

#include <Eigen/Core>
#include <cstddef>
#include <vector>

#include "analytical/multichannel/bursty_group.hpp"

namespace crosspoint::analytical {

/// In the order of their senders.
struct line_phases {
    std::vector<int> senders;
    Eigen::VectorXd mass;   ///< 1 for a phase without deviations, else 0.
    Eigen::MatrixXd moves;  ///< Signed. `moves * mass` is `mass`.
};

/// Throws `too_large`.
line_phases phases_of_lines(const std::vector<packet_line>& lines, double packet_length,
                            int most_senders, int most_deviations);

}  // namespace crosspoint::analytical
