#include "tb/measure/overload.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {
namespace {

// The later half of the time must see this share of the rate of the quarter before it.
constexpr double steady_share = 0.8;

// Arrivals and services each add a variance of about one a cell, and bursts multiply that. On the
// edge, n queues with a total variance V hold 0.8 sqrt(n V) together, give or take sqrt(V).
double reach_of_diffusion(double offered, double memory, double queues) {
    return (2 * std::sqrt(queues) + 6) * std::sqrt(2 * memory * offered);
}

double all_offered(const batch_series& series) {
    const std::vector<double> offered = series.sums(offered_sum);
    return std::accumulate(offered.begin(), offered.end(), 0.0);
}

bool part_outgrows_diffusion(const flow_history& history, std::size_t part, double memory,
                             double queues) {
    const flow_history::tally all = history.total(part);
    if (all.rise() <= reach_of_diffusion(all.offered, memory, queues)) return false;
    const std::size_t half = history.stretches().size() / 2;
    const double later_rise = history.total(part, half).rise();
    const double earlier_rate = (history.total(part, half / 2).rise() - later_rise) /
                                (history.time(half / 2) - history.time(half));
    return earlier_rate > 0 && later_rise / history.time(half) >= steady_share * earlier_rate;
}

}  // namespace

bool shows_overload(const batch_series& series, const measurement_plan& plan) {
    const std::vector<double> backlog = series.mean_backlogs();
    const std::size_t last = backlog.size() - 1;
    const double earlier_rise = backlog[last / 2] - backlog[last / 4];
    const double later_rise = backlog[last] - backlog[last / 2];  // Over twice the time.
    if (earlier_rise <= 0 || later_rise < steady_share * 2 * earlier_rise) return false;
    return backlog[last] - backlog[0] > reach_of_diffusion(all_offered(series), plan.traffic_memory,
                                                           static_cast<double>(plan.queues));
}

bool will_show_overload(const batch_series& series, const measurement_plan& plan, double length) {
    const std::vector<double> backlog = series.mean_backlogs();
    const std::vector<double> times = series.sums(time_sum);
    const double growth = length / std::accumulate(times.begin(), times.end(), 0.0);
    const double later_rise = backlog.back() - backlog[backlog.size() / 2];
    return 2 * later_rise * growth > reach_of_diffusion(all_offered(series) * growth,
                                                        plan.traffic_memory,
                                                        static_cast<double>(plan.queues));
}

bool shows_overload(const flow_history& history, const measurement_plan& plan) {
    if (history.stretches().size() < flow_history::least_stretches) return false;
    const double memory = std::max(plan.traffic_memory, plan.input_memory);
    const std::size_t ports = history.inputs() + history.outputs();
    const double queues_at_a_port = std::max(
        1.0, static_cast<double>(plan.queues) / std::min(history.inputs(), history.outputs()));
    for (std::size_t part = 0; part < history.stretches().front().parts.size(); ++part) {
        if (part_outgrows_diffusion(history, part, memory, part < ports ? queues_at_a_port : 1)) {
            return true;
        }
    }
    return false;
}

bool hints_at_overload(const batch_series& series) {
    const std::vector<double> backlog = series.mean_backlogs();
    const auto quarter = static_cast<long>(backlog.size() / 4);
    const double rise =
        (std::accumulate(backlog.end() - quarter, backlog.end(), 0.0) -
         std::accumulate(backlog.begin() + quarter, backlog.begin() + 2 * quarter, 0.0)) /
        static_cast<double>(quarter);
    return lag_one_correlation(backlog) > 0.8 && rise > 0.25 * std::sqrt(all_offered(series));
}

}  // namespace crosspoint::tb
