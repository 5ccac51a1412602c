#include "tb/measure/overload.hpp"

#include <cmath>
#include <numeric>

namespace crosspoint::tb {

bool shows_overload(const batch_series& series, const measurement_plan& plan) {
    const std::vector<double> backlog = series.mean_backlogs();
    const std::vector<double> offered = series.sums(offered_sum);
    const std::size_t last = backlog.size() - 1;
    const double earlier_rise = backlog[last / 2] - backlog[last / 4];
    const double later_rise = backlog[last] - backlog[last / 2];  // Over twice the time.
    if (earlier_rise <= 0 || later_rise < 0.8 * 2 * earlier_rise) return false;

    // Arrivals and services each add a variance of about one a cell, and bursts multiply that. On
    // the edge, n queues with a total variance V hold 0.8 sqrt(n V) together, give or take sqrt(V).
    const double variance =
        2 * plan.traffic_memory * std::accumulate(offered.begin(), offered.end(), 0.0);
    const double diffusion =
        (2 * std::sqrt(static_cast<double>(plan.queues)) + 6) * std::sqrt(variance);
    return backlog[last] - backlog[0] > diffusion;
}

}  // namespace crosspoint::tb
