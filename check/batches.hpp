#pragma once

#include <cmath>
#include <crosspoint/tb/result.hpp>
#include <cstddef>

/// Each measurement of a check is split into batches, whose spread gives its standard error.
namespace crosspoint::check {

inline constexpr std::size_t workload_batches = 32;

/// Student's t with 31 degrees of freedom exceeds these with probability 0.05 and 2e-5.
inline constexpr double t_95 = 2.04;
inline constexpr double t_to_fail = 5;

struct tolerance {
    double same_within;      ///< A relative difference this small is none.
    double resolved_within;  ///< A pass needs the difference to be known to be below this.

    /// On the difference between a design and its reference, as a share of `scale`.
    [[nodiscard]] tb::verdict judge(double difference, double standard_error, double scale) const {
        const double distance = std::abs(difference);
        if (distance > same_within * scale + t_to_fail * standard_error) return tb::verdict::fail;
        const bool is_resolved = distance + t_95 * standard_error <= resolved_within * scale;
        return is_resolved ? tb::verdict::pass : tb::verdict::inconclusive;
    }
};

}  // namespace crosspoint::check
