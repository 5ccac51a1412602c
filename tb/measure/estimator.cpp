#include "tb/measure/estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "tb/measure/control_variates.hpp"
#include "tb/measure/copies.hpp"
#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {
namespace {

// A run must span this many mean delays.
constexpr double least_delays = 20;
// With events in fewer batches than this, their variance is itself a guess.
constexpr std::size_t least_eventful_batches = 20;
// Rare events come in clusters. Where they are too few to show it, assume this many a memory.
constexpr double assumed_cluster = 30;
// The regression's own error is in what controls leave, but not its covariance between the folds.
constexpr double control_margin = 1.04;
// Controls must bring the error down to this share, since a lesser gain may be luck. Beyond the
// most, what is left may be too rare to be seen.
constexpr double least_gain = 0.7;
constexpr double most_gain = 8;

double total(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

// A full buffer has a level backlog, which hides that the same cells stay in it for most of the
// run.
bool outlasts_delays(const batch_series& series, const measurement_plan& plan) {
    return std::all_of(plan.metrics.begin(), plan.metrics.end(), [&](const metric_plan& each) {
        return each.name != "delay" ||
               least_delays * each.scale * total(series.sums(each.numerator)) <=
                   total(series.sums(time_sum)) * total(series.sums(each.denominator));
    });
}

// Noise grows with the value, so intervals are symmetric in the logarithm. A run that missed its
// share of long excursions is low and also looks precise, so skewed batches raise the upper end.
interval confidence_of(const estimate& found, const sum_error& error) {
    const double reach = student_quantile(0.05, found.degrees_of_freedom) * found.standard_error;
    if (found.value <= 0) return {0, std::min(found.ceiling, reach)};
    const double factor = std::exp(std::min(reach / found.value, 5.0));
    const double skewed = found.value + upper_reach(error) * found.standard_error;
    return {found.value / factor, std::min(found.ceiling, std::max(found.value * factor, skewed))};
}

// Whether nearly all batches have the very same ratio, as a queue has that is all but always full.
bool seldom_varies(const std::vector<double>& above, const std::vector<double>& below) {
    std::vector<double> ratios;
    for (std::size_t index = 0; index < above.size(); ++index) {
        if (below[index] > 0) ratios.push_back(above[index] / below[index]);
    }
    const auto middle = ratios.begin() + std::ssize(ratios) / 2;
    std::nth_element(ratios.begin(), middle, ratios.end());
    const auto differs = [usual = *middle](double each) {
        return std::abs(each - usual) > 1e-12 * usual;
    };
    return std::cmp_less(std::count_if(ratios.begin(), ratios.end(), differs),
                         least_eventful_batches);
}

// No event in the whole run: up to 3 clusters were to be expected (the rule of three).
void set_upper_limit(estimate& none_seen) {
    none_seen.confidence = {0, std::min(none_seen.ceiling, 3 * none_seen.grain)};
    none_seen.standard_error = none_seen.confidence.high / 2;
}

// Outflow is inflow less the change in the backlog. That change happens once in a run, but batch
// means of the outflow would count it in every window.
sum_error error_through_inflow(const std::vector<double>& inflow,
                               const std::vector<double>& outflow,
                               const std::vector<double>& times) {
    const double rate = total(inflow) / total(times);
    const auto count = static_cast<double>(inflow.size());
    std::vector<double> pulls;
    double level = 0;
    double mean = 0;
    double mean_square = 0;
    for (std::size_t index = 0; index < inflow.size(); ++index) {
        pulls.push_back(inflow[index] - rate * times[index]);
        level += inflow[index] - outflow[index];
        mean += level / count;
        mean_square += level * level / count;
    }
    sum_error error = error_of_sum(pulls);
    error.standard_error =
        std::sqrt(std::pow(error.standard_error, 2) + 2 * std::max(0.0, mean_square - mean * mean));
    return error;
}

std::size_t first_bin_reaching(const std::vector<double>& cumulative, double count) {
    const auto found = std::lower_bound(cumulative.begin(), cumulative.end() - 1, count);
    return found - cumulative.begin();
}

// The error in the count of delays from bin `edge` on, and how many batches have one.
std::pair<sum_error, std::size_t> error_of_tail(const batch_series& series,
                                                const std::vector<double>& cumulative,
                                                std::size_t edge) {
    const double tail_share = edge == 0 ? 1 : 1 - cumulative[edge - 1] / cumulative.back();
    std::vector<double> pulls;
    std::size_t with_events = 0;
    for (const batch& each : series.batches()) {
        const auto& counts = each.delays.counts();
        const auto from = counts.begin() + static_cast<long>(std::min(edge, counts.size()));
        const double tail = std::accumulate(from, counts.end(), 0.0);
        pulls.push_back(tail - tail_share * std::accumulate(counts.begin(), from, tail));
        with_events += tail > 0 ? 1 : 0;
    }
    return {error_of_sum(pulls), with_events};
}

distribution to_distribution(const histogram& delays, double step) {
    constexpr std::uint64_t most_bins = 1024;
    const std::vector<std::uint64_t>& counts = delays.counts();
    const std::uint64_t width =
        std::bit_ceil(histogram::start_of(counts.size() - 1) / most_bins + 1);
    const double all = std::accumulate(counts.begin(), counts.end(), 0.0);
    distribution binned{.bin_width = step * static_cast<double>(width)};
    for (std::size_t bin = 0; bin < counts.size(); ++bin) {
        // A coarse bin may cover two of the even ones.
        const std::uint64_t first = histogram::start_of(bin) / width;
        const std::uint64_t last = (histogram::start_of(bin + 1) - 1) / width;
        binned.probabilities.resize(last + 1);
        for (std::uint64_t even = first; even <= last; ++even) {
            binned.probabilities[even] +=
                static_cast<double>(counts[bin]) / all / static_cast<double>(last - first + 1);
        }
    }
    return binned;
}

}  // namespace

std::optional<linear_ratio> linearise(const batch_series& series, const metric_plan& wanted) {
    const std::vector<double> above = series.sums(wanted.numerator);
    const std::vector<double> below = series.sums(wanted.denominator);
    const double all_below = total(below);
    if (all_below <= 0) return std::nullopt;
    const double unit = wanted.scale / all_below;
    const double quotient = total(above) / all_below;
    linear_ratio found{wanted.scale * quotient, std::vector<double>(above.size())};
    for (std::size_t index = 0; index < above.size(); ++index) {
        const double pull = above[index] - quotient * below[index];
        found.pulls[index] = std::abs(pull) > 1e-12 * above[index] ? unit * pull : 0;
    }
    if (!wanted.mean_numerator) return found;
    // A batch pulls on a variance through its mean as well.
    const std::vector<double> first = series.sums(*wanted.mean_numerator);
    const double mean = unit * total(first);
    for (std::size_t index = 0; index < above.size(); ++index) {
        found.pulls[index] -= 2 * mean * (unit * first[index] - mean * below[index] / all_below);
    }
    const double variance = found.value - mean * mean;
    found.value = variance > 1e-12 * found.value ? variance : 0;
    return found;
}

estimator::estimator(const batch_series& series, const measurement_plan& plan, bool steady,
                     bool overloaded)
    : series_(series),
      plan_(plan),
      steady_(steady),
      overloaded_(overloaded),
      long_enough_(series.batches().size() >= batch_series::capacity / 2 &&
                   total(series.sums(time_sum)) >= least_memories * plan.traffic_memory &&
                   (overloaded || (lag_one_correlation(series.mean_backlogs()) < most_correlation &&
                                   outlasts_delays(series, plan)))) {}

std::optional<estimate> estimator::ratio(const metric_plan& wanted) const {
    const std::optional<linear_ratio> linear = linearise(series_, wanted);
    if (!linear) return std::nullopt;
    const double value = linear->value;
    const std::vector<double> above = series_.sums(wanted.numerator);
    const std::vector<double> below = series_.sums(wanted.denominator);
    const double unit = wanted.scale / total(below);
    std::size_t with_events = 0;
    std::size_t with_shortfall = 0;
    for (std::size_t index = 0; index < above.size(); ++index) {
        with_events += above[index] > 0 ? 1 : 0;
        with_shortfall += wanted.scale * above[index] < (1 - 1e-12) * wanted.ceiling * below[index];
    }

    sum_error error = error_of_sum(linear->pulls);
    if (wanted.inflow) {
        // Both ways err on the large side.
        sum_error by_inflow = error_through_inflow(series_.sums(*wanted.inflow), above, below);
        by_inflow.standard_error *= unit;
        if (by_inflow.standard_error < error.standard_error) error = by_inflow;
    }
    const bool sparse = std::min(with_events, with_shortfall) < least_eventful_batches;
    const bool is_clustered = sparse || seldom_varies(above, below);
    estimate found{.value = value,
                   .standard_error = std::max(error.standard_error, unit),
                   .degrees_of_freedom = error.degrees_of_freedom,
                   .reliable = steady_ && long_enough_ && error.correlation < most_correlation,
                   .sparse = sparse,
                   .grain = unit * (is_clustered ? assumed_cluster * plan_.traffic_memory : 1),
                   .ceiling = std::max(wanted.ceiling, value)};
    // A variance that rests on a few batches may be the start's alone, in a queue that then stays
    // put.
    if (wanted.mean_numerator && error.standard_error > value / 4) found.step = value;
    found.confidence = confidence_of(found, error);
    if (with_events == 0) set_upper_limit(found);
    return found;
}

// Never throughput, which the count of arrivals would turn into the very load that checks it.
std::optional<estimate> estimator::controlled(const metric_plan& wanted,
                                              const estimate& plain) const {
    if (plan_.controls.empty() || overloaded_ || plain.sparse ||
        (wanted.name != "delay" && wanted.name != "queue_mean")) {
        return std::nullopt;
    }
    std::vector<std::vector<double>> controls;
    controls.reserve(plan_.controls.size());
    for (const std::size_t sum : plan_.controls) controls.push_back(series_.sums(sum));
    const auto left = apply_controls(linearise(series_, wanted)->pulls, std::move(controls));
    if (!left) return std::nullopt;
    const sum_error error = error_of_sum(*left);
    estimate found = plain;
    found.value += total(*left);
    found.standard_error = std::max(
        {control_margin * error.standard_error, plain.standard_error / most_gain, plain.grain});
    found.degrees_of_freedom = error.degrees_of_freedom;
    if (found.value <= 0 || found.standard_error > least_gain * plain.standard_error ||
        (plain.reliable && error.correlation >= most_correlation)) {
        return std::nullopt;
    }
    found.confidence = confidence_of(found, error);
    return found;
}

// Woodruff's interval: the error of the share at the percentile, read back through the histogram.
std::optional<estimate> estimator::delay_percentile(double share) const {
    const histogram delays = all_delays();
    if (delays.counts().empty() || !plan_.delay_step) return std::nullopt;
    std::vector<double> cumulative(delays.counts().begin(), delays.counts().end());
    std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());
    const double all = cumulative.back();
    const std::size_t bin = first_bin_reaching(cumulative, share * all);

    // The percentile can rise across the upper edge of its bin, or fall across the lower one.
    sum_error above = error_of_tail(series_, cumulative, bin + 1).first;
    // A tail that the run happened to miss shows no error, so allow for that of the expected count.
    above.standard_error = std::max(above.standard_error, std::sqrt(share * (1 - share) * all));
    const auto [below, batches_reaching] = error_of_tail(series_, cumulative, bin);
    const auto delay_at = [&, &below = below](double errors) {
        const std::size_t past = errors > 0 ? 1 : 0;
        const double count = share * all + errors * (errors > 0 ? above : below).standard_error;
        const std::size_t reached = first_bin_reaching(cumulative, std::max(1.0, count));
        return *plan_.delay_step * static_cast<double>(histogram::start_of(reached + past) - past);
    };
    const double t = student_quantile(0.05, above.degrees_of_freedom);
    const double value = *plan_.delay_step * static_cast<double>(histogram::start_of(bin));
    const interval confidence{delay_at(-t), delay_at(t)};
    // Twice as far as a verdict needs, since the noise in a tail is skewed.
    constexpr double far = 10;
    const bool sparse =
        batches_reaching < least_eventful_batches || share * all + far * above.standard_error > all;
    return estimate{.value = value,
                    .standard_error = (confidence.high - confidence.low) / (2 * t),
                    .confidence = confidence,
                    .degrees_of_freedom = above.degrees_of_freedom,
                    .reliable = steady_ && long_enough_ && above.correlation < most_correlation,
                    .sparse = sparse,
                    .step = sparse ? std::numeric_limits<double>::infinity()
                                   : std::max(value - delay_at(-far), delay_at(far) - value)};
}

std::vector<metric> estimator::metrics(const std::vector<metric_plan>& wanted) const {
    std::vector<metric> found;
    for (const metric_plan& each : wanted) {
        if (each.is_rate || !overloaded_) found.push_back({each.name, ratio(each)});
    }
    return found;
}

histogram estimator::all_delays() const {
    histogram delays;
    for (const batch& each : series_.batches()) delays.merge(each.delays);
    return delays;
}

void estimator::flag_undersampled(std::vector<metric>& metrics, double memory) const {
    if (memory <= 1 || total(series_.sums(time_sum)) >= least_memories * memory) return;
    for (metric& each : metrics) {
        if (!each.simulated) continue;
        each.simulated->undersampled = true;
        each.simulated->reliable = false;
    }
}

void estimator::report(result& into) const {
    into.metrics = metrics(plan_.metrics);
    for (std::size_t index = 0; index < into.metrics.size() && !overloaded_; ++index) {
        metric& each = into.metrics[index];
        const auto better =
            each.simulated ? controlled(plan_.metrics[index], *each.simulated) : std::nullopt;
        if (better) each.plain = std::exchange(each.simulated, better);
    }
    if (!overloaded_ && plan_.delay_step) report_delays(into);
    flag_undersampled(into.metrics, plan_.traffic_memory);
    for (const breakdown_plan& table : plan_.breakdowns) {
        breakdown& filled = into.breakdowns.emplace_back(breakdown{table.name});
        // A part of the switch may see the bursts of one input only.
        const double memory = std::max(plan_.traffic_memory, plan_.input_memory);
        for (const auto& row : table.rows) {
            filled.rows.push_back({row.labels, metrics(row.metrics)});
            flag_undersampled(filled.rows.back().metrics, memory);
        }
    }
    const histogram delays = all_delays();
    count_copies_together(into,
                          std::accumulate(delays.counts().begin(), delays.counts().end(), 0.0));
}

void estimator::report_settled_rows(std::string_view name, const std::vector<bool>& settled,
                                    result& into) const {
    if (std::count(settled.begin(), settled.end(), true) == 0) return;
    for (std::size_t table = 0; table < plan_.breakdowns.size(); ++table) {
        if (plan_.breakdowns[table].name != name) continue;
        for (std::size_t row = 0; row < settled.size(); ++row) {
            std::vector<metric>& filled = into.breakdowns[table].rows[row].metrics;
            for (const metric_plan& each : plan_.breakdowns[table].rows[row].metrics) {
                if (!each.is_rate)
                    filled.push_back({each.name, settled[row] ? ratio(each) : std::nullopt});
            }
            flag_undersampled(filled, std::max(plan_.traffic_memory, plan_.input_memory));
        }
    }
}

void estimator::report_delays(result& into) const {
    for (const auto& [name, share] : delay_percentiles) {
        into.metrics.push_back({std::string(name), delay_percentile(share)});
    }
    if (const histogram delays = all_delays(); !delays.counts().empty()) {
        into.simulated_distributions["delay"] = to_distribution(delays, *plan_.delay_step);
    }
}

}  // namespace crosspoint::tb
