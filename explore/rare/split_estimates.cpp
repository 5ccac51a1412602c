#include "explore/rare/split_estimates.hpp"

#include <numeric>

#include "explore/rare/loss_tally.hpp"
#include "tb/measure/estimator.hpp"
#include "tb/measure/series_statistics.hpp"

namespace crosspoint::explore {
namespace {

constexpr double least_effective_batches = 15;

tb::metric* find_own(std::vector<tb::metric>& metrics, std::string_view name) {
    return const_cast<tb::metric*>(tb::find_metric(metrics, name));
}

// Stretches the interval, in the logarithm, by as much as Student's quantile grows.
void lower_degrees_of_freedom(tb::estimate& found, double degrees) {
    const double stretch =
        tb::student_quantile(0.05, degrees) / tb::student_quantile(0.05, found.degrees_of_freedom);
    const auto stretched = [&](double end) {
        return std::min(found.ceiling, found.value * std::pow(end / found.value, stretch));
    };
    found.confidence = {stretched(found.confidence.low), stretched(found.confidence.high)};
    found.degrees_of_freedom = degrees;
}

}  // namespace

double relative_width(const tb::estimate& found) {
    if (!found.reliable || found.sparse || found.value <= 0) {
        return std::numeric_limits<double>::infinity();
    }
    return (found.confidence.high - found.confidence.low) / (2 * found.value);
}

std::optional<tb::estimate> split_estimates::of(const tb::metric_plan& wanted) const {
    std::optional<tb::estimate> found = tb::estimator(series_, plan_, steady_, false).ratio(wanted);
    if (!found || found->value <= 0) return std::nullopt;
    const std::vector<double> sums = series_.sums(wanted.numerator);
    const double total = std::accumulate(sums.begin(), sums.end(), 0.0);
    const double even = 1 / static_cast<double>(sums.size());
    double second = 0;
    double fourth = 0;
    for (const double sum : sums) {
        second += std::pow(sum / total - even, 2);
        fourth += std::pow(sum / total - even, 4);
    }
    // Satterthwaite: a variance with a relative variance v has 2 / v degrees of freedom.
    const double extra = second > 0 ? std::max(0.0, fourth / (second * second) - 3 * even) : 0;
    lower_degrees_of_freedom(*found, 1 / (1 / found->degrees_of_freedom + extra / 2));
    found->sparse = found->sparse || 1 / (second + even) < least_effective_batches;
    found->grain = found->value * second;
    return found;
}

tb::estimate split_estimates::loss(const tb::estimate& ordinary) const {
    const std::optional<tb::estimate> seen = of(plan_.metrics.front());
    if (seen && !seen->sparse) return *seen;
    tb::estimate found = ordinary;
    if (ordinary.value > 0) return found;
    const std::optional<tb::estimate> bound = of(loss_tally::loss_bound());
    if (bound && std::isfinite(relative_width(*bound))) {
        found.confidence.high = std::min(found.confidence.high, bound->confidence.high);
    }
    found.value = seen ? std::min(seen->value, found.confidence.high) : 0;
    found.standard_error = found.confidence.high / 2;
    found.grain = found.confidence.high / 3;
    return found;
}

void split_estimates::improve(std::vector<tb::metric>& metrics,
                              const std::vector<tb::metric_plan>& wanted) const {
    for (const tb::metric_plan& each : wanted) {
        tb::metric* const own = find_own(metrics, each.name);
        const std::optional<tb::estimate> found = of(each);
        if (own == nullptr || !own->simulated || !found) continue;
        if (relative_width(*found) < relative_width(*own->simulated)) own->simulated = found;
    }
}

void split_estimates::report(tb::result& into) const {
    std::optional<tb::estimate>& of_switch = find_own(into.metrics, "loss")->simulated;
    const tb::estimate refined = loss(*of_switch);
    improve(into.metrics, plan_.metrics);
    of_switch = refined;
    for (const tb::breakdown_plan& planned : plan_.breakdowns) {
        for (tb::breakdown& table : into.breakdowns) {
            for (std::size_t row = 0; table.name == planned.name && row < table.rows.size();
                 ++row) {
                improve(table.rows[row].metrics, planned.rows[row].metrics);
            }
        }
    }
}

}  // namespace crosspoint::explore
