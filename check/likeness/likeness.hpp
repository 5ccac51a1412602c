#pragma once

#include <crosspoint/tb/result.hpp>

#include "check/likeness/workloads.hpp"

/// Whether two schedulers perform alike, from paired batches under the same traffic.
namespace crosspoint::check {

struct comparison {
    std::string workload;
    std::string metric;
    double design = 0;
    double reference = 0;
    double scale = 1;  ///< What the percentages below are of: the reference, unless that is near 0.
    double standard_error = 0;  ///< Of their difference.
    /// `fail` if they differ by more than 1% and five standard errors, which alike schedulers do
    /// less than 4 times in 10,000 over all statistics. Else `pass` if the 95% interval of the
    /// difference lies within 10%, and `inconclusive` if not.
    tb::verdict outcome = tb::verdict::unchecked;
    bool is_coarse = false;  ///< See `statistic::tolerance`.

    /// Of the 95% interval of the difference.
    [[nodiscard]] double half_width() const;
    [[nodiscard]] double relative_difference() const;
};

std::vector<comparison> compare(const std::vector<statistic>& design,
                                const std::vector<statistic>& reference);

}  // namespace crosspoint::check
