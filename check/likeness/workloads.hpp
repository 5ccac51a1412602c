#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <map>
#include <string>
#include <vector>

#include "check/batches.hpp"
#include "check/likeness/excerpt.hpp"
#include "check/time_limit.hpp"
#include "check/vocabulary.hpp"

/// The experiments by which two schedulers are compared.
///
/// Correct designs number their ports and scan them in different orders. So the traffic is as
/// likely under any renumbering of the ports, and no statistic names a port. A design is never
/// reset within an experiment, since that would repeat its random numbers; the fabric drains
/// between batches instead, which makes them as good as independent.
namespace crosspoint::check {

struct statistic {
    std::string workload;
    std::string metric;
    double least_scale = 0;  ///< Differences are relative to this, where the value is smaller.
    std::vector<double> batches;
    /// If not 0, it is a coarse test: it fails beyond this share of the reference, and otherwise
    /// passes however noisy it is.
    double tolerance = 0;
};

struct performance {
    std::vector<statistic> statistics;
    std::map<std::string, excerpt> excerpts;  ///< By workload.
};

/// Spends about `slots` on copies of `late`, which is just out of reset and has no pipeline guard.
/// The traffic depends on `seed` alone. If the time runs out, the result means nothing.
performance run_workloads(const rtl::scheduler& late, const contract& terms, std::uint64_t slots,
                          std::uint64_t seed, time_limit& limit);

}  // namespace crosspoint::check
