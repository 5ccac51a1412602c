#include "tb/measure/replications.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {
namespace {

estimate mean_over_runs(const std::vector<estimate>& runs) {
    const auto count = static_cast<double>(runs.size());
    double mean = 0;
    for (const estimate& each : runs) mean += each.value / count;
    double squares = 0;
    for (const estimate& each : runs) squares += std::pow(each.value - mean, 2);
    estimate pooled = mean_of_few(mean, std::sqrt(squares / (count - 1) / count), runs.size());
    pooled.grain = runs.front().grain / count;
    pooled.sparse = std::all_of(runs.begin(), runs.end(), std::mem_fn(&estimate::sparse));
    pooled.undersampled = runs.front().undersampled;
    pooled.reliable =
        2 * std::count_if(runs.begin(), runs.end(), std::mem_fn(&estimate::reliable)) >
        std::ssize(runs);
    return pooled;
}

void pool_metric(metric& own, const std::vector<const std::vector<metric>*>& others) {
    if (!own.simulated) return;
    std::vector<estimate> values{*own.simulated};
    std::vector<estimate> differences;
    if (own.paired) differences.push_back(own.paired->difference);
    bool identical = own.paired && own.paired->identical;
    for (const std::vector<metric>* metrics : others) {
        const metric* const same = find_metric(*metrics, own.name);
        if (same == nullptr || !same->simulated) continue;
        values.push_back(*same->simulated);
        if (same->paired) differences.push_back(same->paired->difference);
        identical = identical && same->paired && same->paired->identical;
    }
    if (values.size() < 2) return;
    // Unlike a difference, a metric is never negative.
    const estimate pooled = mean_over_runs(values);
    if (pooled.value > 0) own.simulated = pooled;
    own.simulated->confidence.low = std::max(0.0, own.simulated->confidence.low);
    own.plain.reset();
    if (!own.paired || differences.size() < 2) return;
    own.paired->difference = mean_over_runs(differences);
    own.paired->value = pooled.value - own.paired->difference.value;
    own.paired->identical = identical;
    own.outcome = verdict::unchecked;  // What one start showed is no evidence.
    own.reason.clear();
}

template <class MetricsOf>
void pool_metrics(std::vector<metric>& own, const std::vector<result>& others,
                  MetricsOf metrics_of) {
    std::vector<const std::vector<metric>*> lists;
    lists.reserve(others.size());
    for (const result& each : others) lists.push_back(&metrics_of(each));
    for (metric& each : own) pool_metric(each, lists);
}

}  // namespace

bool runs_disagree(const result& first, const std::vector<result>& others) {
    constexpr double most_errors = 5;
    const auto differs_from = [&](const result& one) {
        const estimate own = *one.at("throughput").simulated;
        return std::any_of(others.begin(), others.end(), [&](const result& each) {
            const estimate other = *each.at("throughput").simulated;
            return std::abs(other.value - own.value) >
                   most_errors * std::hypot(own.standard_error, other.standard_error);
        });
    };
    // Jobs that disagree among themselves give the first run an error that hides it.
    return differs_from(first) ||
           (first.run->replications > 1 && !others.empty() && differs_from(others.front()));
}

void pool_replications(result& first, const std::vector<result>& others) {
    double least = first.at("throughput").simulated->value;
    double most = least;
    for (const result& each : others) {
        least = std::min(least, each.at("throughput").simulated->value);
        most = std::max(most, each.at("throughput").simulated->value);
    }
    pool_metrics(first.metrics, others,
                 [](const result& each) -> const std::vector<metric>& { return each.metrics; });
    for (std::size_t table = 0; table < first.breakdowns.size(); ++table) {
        std::vector<breakdown::row>& rows = first.breakdowns[table].rows;
        for (std::size_t row = 0; row < rows.size(); ++row) {
            pool_metrics(rows[row].metrics, others,
                         [&](const result& each) -> const std::vector<metric>& {
                             return each.breakdowns.at(table).rows.at(row).metrics;
                         });
        }
    }
    first.run->replications = static_cast<unsigned>(others.size() + 1);
    first.notes.push_back(fmt::format(
        "The outcome depends on how the run starts: {} independent runs carried from {:.3g} to "
        "{:.3g}. Each metric is the mean over them; all else is of the first.",
        first.run->replications, least, most));
}

}  // namespace crosspoint::tb
