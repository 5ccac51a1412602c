#include "tb/claims/differences.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "tb/measure/estimator.hpp"
#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {
namespace {

// For the switch's metrics, and as much again for all rows together.
constexpr double false_leanings = 5e-5;
constexpr std::size_t least_differing_batches = 32;

// What a true claim may differ by: a hardware random source is never quite uniform.
double allowed_share(std::string_view name, bool is_row) {
    if (name == "throughput") return is_row ? 0.01 : 0.002;
    return !is_row && (name == "delay" || name == "queue_mean") ? 0.01 : 0.05;
}

bool is_a_delay(std::string_view name) {
    return name == "delay" || name == "packet_latency";
}

bool crosses_the_ports(std::string_view name) {
    return name == "throughput" || is_a_delay(name) || name.ends_with("loss");
}

const metric_plan* find_plan(const std::vector<metric_plan>& plans, std::string_view name) {
    const auto found = std::find_if(plans.begin(), plans.end(),
                                    [&](const metric_plan& each) { return each.name == name; });
    return found == plans.end() ? nullptr : &*found;
}

// A metric's value in each batch by itself; NaN where it has none.
std::vector<double> values_by_batch(const batch_series& series, const metric_plan& wanted,
                                    double shift) {
    std::vector<double> values;
    for (const batch& each : series.batches()) {
        values.push_back(
            wanted.scale * each.sums[wanted.numerator] / each.sums[wanted.denominator] + shift);
    }
    return values;
}

std::vector<double> shares_beyond(const batch_series& series, double delay) {
    std::vector<double> shares;
    for (const batch& each : series.batches()) {
        const std::vector<std::uint64_t>& counts = each.delays.counts();
        double all = 0;
        double beyond = 0;
        for (std::size_t bin = 0; bin < counts.size(); ++bin) {
            all += static_cast<double>(counts[bin]);
            if (static_cast<double>(histogram::start_of(bin)) > delay) {
                beyond += static_cast<double>(counts[bin]);
            }
        }
        shares.push_back(beyond / all);
    }
    return shares;
}

// If the claim is true, the two could swap places, so (a - b) / (a + b) has mean zero in each
// batch. Unlike a - b it is bounded, so a few great bursts cannot drown what all other batches
// show.
struct leaning {
    leaning(const std::vector<double>& own, const std::vector<double>& other) {
        for (std::size_t index = 0; index < own.size(); ++index) {
            const double sum = own[index] + other[index];
            if (!std::isfinite(sum) || sum <= 0) continue;
            const double gap = 2 * (own[index] - other[index]) / sum;
            gaps.push_back(gap);
            differing += std::abs(gap) > 1e-12 ? 1 : 0;
        }
    }

    /// Whether they lean beyond `allowed`, to the side of `direction`.
    [[nodiscard]] bool is_beyond(double allowed, double direction, double false_alarm) const {
        if (differing < least_differing_batches) return false;
        const auto count = static_cast<double>(gaps.size());
        const double sum =
            std::copysign(1.0, direction) * std::accumulate(gaps.begin(), gaps.end(), 0.0);
        const sum_error error = error_of_sum(gaps);
        // Two queues that wander can stay apart for a whole run, which no window of it measures.
        const double caution = error.correlation < 0.8 ? 1 : 4;
        return sum - allowed * count > caution *
                                           student_quantile(false_alarm, error.degrees_of_freedom) *
                                           std::max(error.standard_error, std::abs(sum) / count);
    }

    std::vector<double> gaps;
    std::size_t differing = 0;
};

estimate paired_estimate(double value, double standard_error, double degrees_of_freedom) {
    const double reach = student_quantile(0.05, degrees_of_freedom) * standard_error;
    return {.value = value,
            .standard_error = standard_error,
            .confidence = {value - reach, value + reach},
            .degrees_of_freedom = degrees_of_freedom};
}

void fail_for_leaning(metric& measured) {
    const comparison& paired = *measured.paired;
    measured.outcome = verdict::fail;
    measured.reason =
        fmt::format("{:.6g} is {} the {:.6g} of {}, in batch after batch of the same arrivals",
                    paired.value + paired.difference.value,
                    paired.difference.value > 0 ? "above" : "below", paired.value, paired.model);
}

}  // namespace

differences::differences(side design, side reference, const claim_terms& terms)
    : design_(design),
      reference_(reference),
      terms_(terms),
      pipeline_(terms.pipeline_delay ? terms.pipeline_delay() : 0) {}

void differences::compare(metric& measured, const place& where) const {
    const metric_plan* const own_plan = find_plan(where.own, measured.name);
    const metric_plan* const other_plan = find_plan(where.other, measured.name);
    if (!measured.simulated || own_plan == nullptr || other_plan == nullptr) return;
    if (!crosses_the_ports(measured.name) && (!terms_.compares_queues || pipeline_ != 0)) return;
    std::optional<linear_ratio> own = linearise(design_.series, *own_plan);
    const std::optional<linear_ratio> other = linearise(reference_.series, *other_plan);
    if (!own || !other) return;

    const double shift = is_a_delay(measured.name) ? pipeline_ : 0;
    for (std::size_t index = 0; index < own->pulls.size(); ++index) {
        own->pulls[index] -= other->pulls[index];
    }
    const sum_error error = error_of_sum(own->pulls);
    const leaning lean(values_by_batch(design_.series, *own_plan, 0),
                       values_by_batch(reference_.series, *other_plan, shift));
    const double gap = own->value - other->value - shift;
    const double allowed = allowed_share(measured.name, where.is_row || !terms_.knows_arbiter);
    // Controls move the design's estimate, and would move the reference's by as much.
    comparison& paired = measured.paired.emplace(comparison{
        .model = terms_.name + (shift == 0 ? "" : fmt::format(" plus a pipeline of {}", shift)),
        .value = measured.simulated->value - gap,
        .difference = paired_estimate(gap, error.standard_error, error.degrees_of_freedom),
        .allowance = allowed * other->value,
        .identical = lean.differing == 0 && std::abs(gap) <= 1e-12 * own->value});
    paired.difference.reliable =
        error.correlation < most_correlation && own->pulls.size() >= batch_series::capacity / 2;
    paired.difference.sparse = lean.gaps.size() < least_differing_batches;
    const double allowed_lean = shift == 0 ? allowed : paired.allowance / (other->value + shift);
    if (std::abs(gap) > paired.allowance && lean.is_beyond(allowed_lean, gap, where.false_alarm)) {
        fail_for_leaning(measured);
    }
}

// A percentile moves in steps, so the test is on the share of cells beyond the reference's.
void differences::compare_percentile(metric& measured, double share, double false_alarm) const {
    const std::optional<estimate> other =
        estimator(reference_.series, reference_.plan, true, false).delay_percentile(share);
    if (!measured.simulated || !other || !terms_.knows_arbiter) return;
    const estimate& own = *measured.simulated;
    const double gap = own.value - other->value - pipeline_;
    const leaning lean(shares_beyond(design_.series, other->value + pipeline_),
                       shares_beyond(reference_.series, other->value));
    const bool identical = gap == 0 && lean.differing == 0;
    const double allowed = allowed_share(measured.name, false);
    comparison& paired = measured.paired.emplace(
        comparison{.model = terms_.name,
                   .value = other->value + pipeline_,
                   .difference = paired_estimate(
                       gap, identical ? 0 : std::hypot(own.standard_error, other->standard_error),
                       std::min(own.degrees_of_freedom, other->degrees_of_freedom)),
                   .allowance = std::max(1.0, allowed * other->value),
                   .identical = identical});
    paired.difference.reliable = own.reliable && other->reliable;
    paired.difference.sparse = own.sparse || other->sparse;
    if (std::abs(gap) > paired.allowance && lean.is_beyond(2 * allowed, gap, false_alarm)) {
        fail_for_leaning(measured);
    }
}

double differences::growth_wanted(double precision, bool overloaded) const {
    double growth = 0;
    for (const metric_plan& each : design_.plan.metrics) {
        if (each.steers != steering::always || (overloaded && !each.is_rate)) continue;
        const std::optional<linear_ratio> own = linearise(design_.series, each);
        if (!own || own->value == 0) continue;
        metric trial{each.name, estimate{own->value}};
        compare(trial,
                {design_.plan.metrics, reference_.plan.metrics, false, false_leanings / 100});
        if (trial.outcome == verdict::fail) return 0;
        if (!trial.paired || trial.paired->identical) continue;
        const estimate& found = trial.paired->difference;
        const double width = (found.confidence.high - found.value) / own->value;
        growth =
            std::max({growth, std::pow(width / (0.7 * precision), 2), found.reliable ? 0. : 2.});
    }
    return growth;
}

void differences::report(result& into) const {
    const double false_alarm = false_leanings / static_cast<double>(into.metrics.size());
    for (metric& each : into.metrics) {
        compare(each, {design_.plan.metrics, reference_.plan.metrics, false, false_alarm});
        for (const auto& [name, share] : delay_percentiles) {
            if (each.name == name) compare_percentile(each, share, false_alarm);
        }
    }
    if (!terms_.knows_arbiter) return;
    std::size_t tests = 1;
    for (const breakdown& table : into.breakdowns) {
        for (const breakdown::row& row : table.rows) tests += row.metrics.size();
    }
    for (std::size_t table = 0; table < design_.plan.breakdowns.size(); ++table) {
        const breakdown_plan& own = design_.plan.breakdowns[table];
        const auto other =
            std::find_if(reference_.plan.breakdowns.begin(), reference_.plan.breakdowns.end(),
                         [&](const breakdown_plan& each) {
                             return each.name == own.name && each.rows.size() == own.rows.size();
                         });
        if (other == reference_.plan.breakdowns.end()) continue;
        for (std::size_t row = 0; row < own.rows.size(); ++row) {
            for (metric& each : into.breakdowns[table].rows[row].metrics) {
                compare(each, {own.rows[row].metrics, other->rows[row].metrics, true,
                               false_leanings / static_cast<double>(tests)});
            }
        }
    }
}

}  // namespace crosspoint::tb
