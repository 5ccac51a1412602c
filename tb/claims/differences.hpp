#pragma once

#include <crosspoint/tb/result.hpp>

#include <vector>

#include "tb/claims/claim.hpp"
#include "tb/measure/batch_series.hpp"

namespace crosspoint::tb {

/// Compares a design with its reference, batch by batch. Both saw the same arrivals, so the
/// traffic's own noise cancels, however slow or bursty it is.
class differences {
public:
    struct side {
        const batch_series& series;
        const measurement_plan& plan;
    };

    differences(side design, side reference, const claim_terms& terms);

    /// How many times as long the run must be until a 5% difference in delay cannot be missed, at
    /// the default `precision`. It is 0 once the two are identical or clearly differ.
    [[nodiscard]] double growth_wanted(double precision, bool overloaded) const;

    /// Sets `paired` wherever the reference has the same metric. A metric that is on one side of
    /// the reference's in batch after batch is marked as failed; the rest is left to the judge.
    void report(result& into) const;

private:
    // Where a metric stands: for the whole switch, or in a row of a breakdown.
    struct place {
        const std::vector<metric_plan>& own;
        const std::vector<metric_plan>& other;
        bool is_row;
        double false_alarm;
    };

    void compare(metric& measured, const place& where) const;
    void compare_percentile(metric& measured, double share, double false_alarm) const;

    side design_;
    side reference_;
    const claim_terms& terms_;
    double pipeline_;
};

}  // namespace crosspoint::tb
