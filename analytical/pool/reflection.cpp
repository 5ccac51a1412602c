// With the loss, the sum has the density x^(k − 1) exp(−θ x). Without it, θ is less by the tilt.
// Reflection at B cuts that second law off, and loses the diffusion coefficient times the density
// at B. So B is where the density over the distribution function equals the tilt.

#include "analytical/pool/reflection.hpp"

#include <algorithm>
#include <cmath>

#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

// ∫ y^(k − 1) exp(z (1 − y)) dy over [0, 1], by Kummer's series. For z < 0 that is the mean of
// 1 / (k + n) for a Poisson count n, which has no terms that cancel.
double edge_integral(double k, double z) {
    constexpr double negligible = 1e-15;
    if (z >= 0) {
        double term = 1 / k;
        double sum = term;
        for (int n = 1; term > negligible * sum && sum < 1e280; ++n) sum += term *= z / (k + n);
        return sum;
    }
    if (const double centre = k - z; z < -2000)
        return (1 - z / (centre * centre) * (1 - (1 + 3 * z / centre) / centre)) / centre;
    const int mode = static_cast<int>(-z);
    double weights = 1;
    double sum = 1 / (k + mode);
    for (const int step : {1, -1}) {
        double weight = 1;
        for (int n = mode + step; n >= 0 && weight > negligible; n += step) {
            weight *= step > 0 ? -z / n : (n + 1) / -z;
            weights += weight;
            sum += weight / (k + n);
        }
    }
    return sum / weights;
}

}  // namespace

reflection reflect_sum(double variance, double third, double tilt) {
    // A sum that is skewed less, or the other way, is taken as all but normal.
    constexpr double least_skew = 0.05;
    const double skew = std::max(least_skew, third / variance / std::sqrt(variance));
    const double shape = 4 / (skew * skew);
    const double mean = std::sqrt(shape * variance);
    // From here on, lengths are in units of that mean. Beyond this tilt only rounding is left.
    const double pressure = std::min(tilt * mean, 1e9 * shape);
    const auto log_pressure_ratio = [&](double log_size) {
        const double size = std::exp(log_size);
        return std::log(pressure * size * edge_integral(shape, (shape - pressure) * size));
    };
    const double size = std::exp(increasing_root(
        log_pressure_ratio, {.step = skew / 2, .lowest = -40, .highest = 40, .tolerance = 1e-11}));
    const double z = (shape - pressure) * size;
    const double held = size * edge_integral(shape + 1, z) / edge_integral(shape, z);
    return {mean * (size - held), mean * (1 - held)};
}

}  // namespace crosspoint::analytical
