#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstddef>
#include <span>

/// Statistics of a correlated series.
namespace crosspoint::tb {

/// The widest interval that can pass: its half-width over its value.
inline constexpr double widest_pass = 0.1;

/// Above this correlation between neighbouring batches, a run spans under a hundred of the system's
/// memories.
inline constexpr double most_correlation = 0.6;

/// 0 for a constant series.
double lag_one_correlation(std::span<const double> series);

struct sum_error {
    double standard_error = 0;  ///< Of the series' sum.
    double degrees_of_freedom = 1;
    double correlation = 0;  ///< At lag one.
    double skewness = 0;     ///< Of the sum.
};

/// By circular overlapping batch means over a 24th of the series, or up to a sixth if it is
/// highly correlated, corrected for the correlation that such a window misses.
sum_error error_of_sum(std::span<const double> series);

/// How many standard errors above a skewed sum its 95% interval ends, by the cubic
/// transformation that removes the skew from a studentised mean.
double upper_reach(const sum_error& error);

/// How many values at the start belong to a transient, at most half: by White's MSER rule, taking
/// the earliest cut that comes within a fifth of the best.
std::size_t transient_length(std::span<const double> series);

/// The multiple of the standard error that is exceeded, either way, with `probability`.
double student_quantile(double probability, double degrees_of_freedom);

/// With Student's interval, for the mean of `count` independent values.
estimate mean_of_few(double mean, double standard_error, std::size_t count);

}  // namespace crosspoint::tb
