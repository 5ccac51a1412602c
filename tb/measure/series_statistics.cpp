#include "tb/measure/series_statistics.hpp"

#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace crosspoint::tb {
namespace {

// Rounding leaves a constant series with residues, which must not pass for a signal.
std::vector<double> centred(std::span<const double> series) {
    const auto count = static_cast<double>(series.size());
    const double mean = std::accumulate(series.begin(), series.end(), 0.0) / count;
    std::vector<double> deviations;
    deviations.reserve(series.size());
    for (const double value : series) {
        deviations.push_back(std::abs(value - mean) > 1e-12 * std::abs(mean) ? value - mean : 0.0);
    }
    return deviations;
}

}  // namespace

double lag_one_correlation(std::span<const double> series) {
    if (series.size() < 2) return 0;
    const std::vector<double> x = centred(series);
    const double variance = std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
    return variance > 0 ? std::inner_product(x.begin() + 1, x.end(), x.begin(), 0.0) / variance : 0;
}

sum_error error_of_sum(std::span<const double> series) {
    const std::size_t count = series.size();
    if (count < 2) return {};
    const std::vector<double> x = centred(series);
    const std::size_t window = std::max<std::size_t>(1, count / 24);
    double in_window = std::accumulate(x.begin(), x.begin() + static_cast<long>(window), 0.0);
    double squares = 0;
    for (std::size_t start = 0; start < count; ++start) {
        squares += in_window * in_window;
        in_window += x[(start + window) % count] - x[start];
    }
    const auto n = static_cast<double>(count);
    const auto m = static_cast<double>(window);
    // Under a correlation r^k, a Bartlett window of m misses a share 2r / ((1 - r^2) m).
    const double correlation = lag_one_correlation(series);
    const double r = std::clamp(correlation, 0.0, 0.6);
    const double missed = std::min(0.5, 2 * r / ((1 - r * r) * m));
    return {.standard_error = std::sqrt(squares / m * n / (n - m) / (1 - missed)),
            .degrees_of_freedom = window == 1 ? n - 1 : 1.5 * (n / m - 1),
            .correlation = correlation};
}

std::size_t transient_length(std::span<const double> series) {
    if (series.size() < 2) return 0;
    const std::vector<double> x = centred(series);
    std::vector<double> squared_error(x.size() / 2 + 1);
    double sum = 0;
    double squares = 0;
    for (std::size_t cut = x.size(); cut-- > 0;) {
        sum += x[cut];
        squares += x[cut] * x[cut];
        const auto kept = static_cast<double>(x.size() - cut);
        if (cut < squared_error.size()) {
            const double spread = squares - sum * sum / kept;
            squared_error[cut] = spread > 1e-12 * squares ? spread / (kept * kept) : 0;
        }
    }
    const double good_enough = 1.2 * *std::min_element(squared_error.begin(), squared_error.end());
    return std::find_if(squared_error.begin(), squared_error.end(),
                        [&](double error) { return error <= good_enough; }) -
           squared_error.begin();
}

double student_quantile(double probability, double degrees_of_freedom) {
    // Every metric of a run asks the same question, up to a million times.
    thread_local double last_probability = -1;
    thread_local double last_degrees = 0;
    thread_local double last_answer = 0;
    if (probability != last_probability || degrees_of_freedom != last_degrees) {
        using in_doubles =
            boost::math::policies::policy<boost::math::policies::promote_double<false>>;
        const boost::math::students_t_distribution<double, in_doubles> student(degrees_of_freedom);
        last_answer = quantile(complement(student, probability / 2));
        last_probability = probability;
        last_degrees = degrees_of_freedom;
    }
    return last_answer;
}

}  // namespace crosspoint::tb
