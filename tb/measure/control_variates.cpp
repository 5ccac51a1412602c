#include "tb/measure/control_variates.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {
namespace {

using batch_column = std::vector<double>;

constexpr std::size_t fold_count = 8;
constexpr std::size_t least_controlled_batches = 32;

double dot_product(const batch_column& one, const batch_column& other) {
    return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

void subtract_multiple(batch_column& from, double factor, const batch_column& other) {
    for (std::size_t index = 0; index < from.size(); ++index) from[index] -= factor * other[index];
}

// The centred sums over every window that lies outside [from, to).
batch_column windows_outside(std::span<const double> series, std::size_t window, std::size_t from,
                             std::size_t to) {
    batch_column sums;
    for (std::size_t start = 0; start + window <= series.size(); ++start) {
        if (start + window > from && start < to) continue;
        const std::span<const double> inside = series.subspan(start, window);
        sums.push_back(std::accumulate(inside.begin(), inside.end(), 0.0));
    }
    const double mean =
        std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(sums.size());
    for (double& sum : sums) sum -= mean;
    return sums;
}

// Least squares by Gram-Schmidt. Each step on the windows is repeated on the series themselves.
batch_column fit_outside(std::span<const double> series, std::vector<batch_column> controls,
                         std::size_t window, std::size_t from, std::size_t to) {
    batch_column left(series.begin(), series.end());
    const batch_column target = windows_outside(series, window, from, to);
    for (std::size_t index = 0; index < controls.size(); ++index) {
        const batch_column own = windows_outside(controls[index], window, from, to);
        const double squares = dot_product(own, own);
        if (squares <= 1e-9) continue;
        subtract_multiple(left, dot_product(own, target) / squares, controls[index]);
        for (std::size_t later = index + 1; later < controls.size(); ++later) {
            const batch_column other = windows_outside(controls[later], window, from, to);
            subtract_multiple(controls[later], dot_product(own, other) / squares, controls[index]);
        }
    }
    return left;
}

bool strays_from_zero(const batch_column& control) {
    constexpr double false_alarm = 1e-6;
    const sum_error error = error_of_sum(control);
    return std::abs(std::accumulate(control.begin(), control.end(), 0.0)) >
           student_quantile(false_alarm, error.degrees_of_freedom) * error.standard_error + 1;
}

}  // namespace

std::optional<std::vector<double>> apply_controls(std::span<const double> series,
                                                  std::vector<std::vector<double>> controls) {
    const std::size_t count = series.size();
    if (count < least_controlled_batches) return std::nullopt;
    // A control that remembers longer than the series would bring in an error that no batch shows.
    const double correlation = std::clamp(lag_one_correlation(series), 0.0, 0.99);
    std::erase_if(controls, [&](const batch_column& control) {
        return lag_one_correlation(control) > std::max(0.5, correlation + 0.15);
    });
    if (controls.empty() || std::any_of(controls.begin(), controls.end(), strays_from_zero)) {
        return std::nullopt;
    }
    // Queues answer their arrivals late, so the fit is on sums that span the series' memory.
    const double memory = 2 * correlation / (1 - correlation * correlation);
    const std::size_t window = std::clamp(static_cast<std::size_t>(6 * memory),
                                          count / least_controlled_batches, count / 12);
    batch_column left;
    for (std::size_t fold = 0; fold < fold_count; ++fold) {
        const std::size_t from = fold * count / fold_count;
        const std::size_t to = (fold + 1) * count / fold_count;
        const batch_column fitted = fit_outside(series, controls, window, from, to);
        left.insert(left.end(), fitted.begin() + static_cast<long>(from),
                    fitted.begin() + static_cast<long>(to));
    }
    return left;
}

}  // namespace crosspoint::tb
