#pragma once

#include <crosspoint/tb/result.hpp>

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "tb/measure/batch_series.hpp"

namespace crosspoint::tb {

/// The delay percentiles that are reported.
inline constexpr std::pair<std::string_view, double> delay_percentiles[] = {
    {"delay_p50", 0.5}, {"delay_p90", 0.9}, {"delay_p99", 0.99}, {"delay_p999", 0.999}};

/// A run must span this many of the traffic's own memories, whose slow part may hide in noise.
inline constexpr double least_memories = 200;

/// A metric's value, and by the delta method each batch's pull on it. The pulls add up to zero, and
/// their sum has the value's error.
struct linear_ratio {
    double value = 0;
    std::vector<double> pulls{};
};

/// Nothing if the denominator is zero.
std::optional<linear_ratio> linearise(const batch_series& series, const metric_plan& wanted);

/// Turns the batches of a run into estimates with intervals that allow for autocorrelation.
class estimator {
public:
    /// `steady` is false if the warm-up was cut short. While `overloaded`, only rates are
    /// estimated, and the backlog's own drift does not count against them.
    estimator(const batch_series& series, const measurement_plan& plan, bool steady,
              bool overloaded);

    /// Whether the run is long enough, beside its correlations, for any interval to be trusted.
    [[nodiscard]] bool is_long_enough() const { return long_enough_; }

    /// Nothing if the denominator is zero.
    [[nodiscard]] std::optional<estimate> ratio(const metric_plan& wanted) const;
    /// The same with the plan's controls applied to `plain`; nothing where they do not help.
    [[nodiscard]] std::optional<estimate> controlled(const metric_plan& wanted,
                                                     const estimate& plain) const;
    /// The least delay that `share` of the cells do not exceed; nothing if none left.
    [[nodiscard]] std::optional<estimate> delay_percentile(double share) const;

    /// Adds all metrics, breakdowns and the delay distribution.
    void report(result& into) const;
    /// For an overloaded switch: adds the other metrics of those rows of a breakdown that have
    /// `settled`, to a result that has the rates. The other rows get them without a value.
    void report_settled_rows(std::string_view name, const std::vector<bool>& settled,
                             result& into) const;

private:
    [[nodiscard]] std::vector<metric> metrics(const std::vector<metric_plan>& wanted) const;
    [[nodiscard]] histogram all_delays() const;
    void report_delays(result& into) const;
    void flag_undersampled(std::vector<metric>& metrics, double memory) const;

    const batch_series& series_;
    const measurement_plan& plan_;
    bool steady_;
    bool overloaded_;
    bool long_enough_;
};

}  // namespace crosspoint::tb
