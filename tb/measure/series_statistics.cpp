#include "tb/measure/series_statistics.hpp"

#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>
#include <map>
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
    // Under a correlation r^k, a Bartlett window of m misses a share reach / m of the variance.
    const double correlation = lag_one_correlation(series);
    const double r = std::clamp(correlation, 0.0, 0.99);
    const double reach = 2 * r / (1 - r * r);
    const std::size_t window = std::max<std::size_t>(
        1, std::clamp(static_cast<std::size_t>(10 * reach), count / 24, count / 6));
    double in_window = std::accumulate(x.begin(), x.begin() + static_cast<long>(window), 0.0);
    double squares = 0;
    double cubes = 0;
    for (std::size_t start = 0; start < count; ++start) {
        squares += in_window * in_window;
        cubes += in_window * in_window * in_window;
        in_window += x[(start + window) % count] - x[start];
    }
    const auto n = static_cast<double>(count);
    const auto m = static_cast<double>(window);
    const double missed = std::min(0.5, reach / m);
    return {.standard_error = std::sqrt(squares / m * n / (n - m) / (1 - missed)),
            .degrees_of_freedom = window == 1 ? n - 1 : 1.5 * (n / m - 1),
            .correlation = correlation,
            .skewness = squares > 0 ? cubes / std::pow(squares, 1.5) * std::sqrt(m) : 0};
}

double upper_reach(const sum_error& error) {
    const double t = student_quantile(0.05, error.degrees_of_freedom);
    const double a = error.skewness / 6;
    return std::abs(a) < 1e-6 ? t : (1 - std::cbrt(1 - 6 * a * (t + a))) / (2 * a);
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
    // The metrics of a run ask the same few questions, up to a million times.
    constexpr std::size_t most_answers = 4096;
    thread_local std::map<std::pair<double, double>, double> answers;
    if (answers.size() > most_answers) answers.clear();
    const auto [answer, is_new] = answers.try_emplace({probability, degrees_of_freedom});
    if (is_new) {
        using in_doubles =
            boost::math::policies::policy<boost::math::policies::promote_double<false>>;
        const boost::math::students_t_distribution<double, in_doubles> student(degrees_of_freedom);
        answer->second = quantile(complement(student, probability / 2));
    }
    return answer->second;
}

estimate mean_of_few(double mean, double standard_error, std::size_t count) {
    const auto freedom = static_cast<double>(count - 1);
    const double reach = student_quantile(0.05, freedom) * standard_error;
    return {.value = mean,
            .standard_error = standard_error,
            .confidence = {mean - reach, mean + reach},
            .degrees_of_freedom = freedom,
            .reliable = true};
}

}  // namespace crosspoint::tb
