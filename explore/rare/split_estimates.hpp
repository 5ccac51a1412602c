#pragma once

#include <crosspoint/tb/result.hpp>

#include <optional>

#include "tb/measure/batch_series.hpp"

namespace crosspoint::explore {

/// The half-width of the interval over the value; infinite unless the interval can be trusted.
double relative_width(const tb::estimate& found);

/// Turns the batches of a splitting run into estimates. Their sums are skewed, since a few families
/// of trials see most of the losses, so the degrees of freedom allow for the kurtosis.
class split_estimates {
public:
    /// `steady` is false if one batch outgrew the budget, so that the others are no fair sample.
    split_estimates(const tb::batch_series& series, const tb::measurement_plan& plan, bool steady)
        : series_(series), plan_(plan), steady_(steady) {}

    /// The loss of the switch. If too few were seen, its interval runs from 0 to the lesser of two
    /// limits: that of `ordinary`, and the share of cells that came near to being lost.
    [[nodiscard]] tb::estimate loss(const tb::estimate& ordinary) const;

    /// Replaces `loss`, and each other metric whose interval is narrower here.
    void report(tb::result& into) const;

private:
    [[nodiscard]] std::optional<tb::estimate> of(const tb::metric_plan& wanted) const;
    void improve(std::vector<tb::metric>& metrics,
                 const std::vector<tb::metric_plan>& wanted) const;

    const tb::batch_series& series_;
    const tb::measurement_plan& plan_;
    bool steady_;
};

}  // namespace crosspoint::explore
