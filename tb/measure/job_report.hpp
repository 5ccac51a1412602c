#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "tb/measure/batched_run.hpp"

namespace crosspoint::tb {

/// What one job of a run found beside its batches.
struct job_report {
    using figure_map = std::map<std::string, double>;
    /// Over the measured time. They weigh the job's means.
    struct totals {
        std::uint64_t duration = 0;
        double offered = 0;
        double delivered = 0;
        double delay = 0;
    };

    totals measured{};
    std::uint64_t digest = 0;
    cell_counts counts{};
    std::vector<std::pair<std::string, std::string>> invariants{};
    figure_map figures{};
    std::vector<figure_map> row_figures{};  ///< Of all rows, up to the last that has some.
    std::vector<double> queue_lengths{};
    std::map<std::string, std::vector<std::vector<double>>> pairs{};

    template <class Report>
    static auto fields(Report& of) {
        return std::tie(of.measured, of.digest, of.counts, of.invariants, of.figures,
                        of.row_figures, of.queue_lengths, of.pairs);
    }
};

/// From the result that `run` has finished.
job_report report_of_job(const batched_run& run, const result& finished);

/// Turns the first job's result, whose estimates are of all jobs already, into that of the run.
/// Digests, counts and durations add up, peaks are the highest, means are weighted, and an
/// invariant holds only if it does in every job. Timelines stay those of the first.
void pool_job_reports(result& first, const std::vector<job_report>& all);

}  // namespace crosspoint::tb
