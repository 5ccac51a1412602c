#pragma once

/// A multichannel group, as in multichannel.hpp, whose inputs send packets of geometric length, one
/// cell a slot, with geometric gaps. docs/theory/mctg.md has the methods.
/// Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <crosspoint/analytical/multichannel.hpp>

#include <compare>
#include <vector>

namespace crosspoint::analytical {

struct packet_line {
    double load = 0;   ///< The share of slots in which it sends.
    double share = 0;  ///< The probability that a packet is for this group.

    // NOLINTNEXTLINE(modernize-use-nullptr): it takes an implied comparison's 0 for a pointer.
    auto operator<=>(const packet_line&) const = default;
};

/// The covariances of a line's cells for the group, summed over all lags from 1.
double covariance_sum(const packet_line& line, double packet_length);

/// The means and the variance, to about 1e-7 relative; the distributions are left empty. A loss
/// under 1e-12 gives only its order of magnitude. Throws `unstable`, and `too_large` beyond a few
/// seconds, as when many lines are unlike.
channel_group_result solve_bursty_group(const channel_group& group,
                                        const std::vector<packet_line>& lines,
                                        double packet_length);

struct bracketed_mean {
    double least = 0;  ///< Proved, as is `most`.
    double estimate = 0;
    double most = 0;
};

/// The mean queue of one channel with an unlimited buffer, in time linear in the lines. It is
/// exact for single cells. Throws `unstable`.
bracketed_mean bursty_queue_mean(const std::vector<packet_line>& lines, double packet_length);

}  // namespace crosspoint::analytical
