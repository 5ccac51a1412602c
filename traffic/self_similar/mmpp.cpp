#include "traffic/self_similar/mmpp.hpp"

#include <algorithm>
#include <cmath>

// A source's rate has the autocovariance rate_variance * exp(-decay * t). The moments of the counts
// are its double integrals over the windows, plus the Poisson variance.
namespace crosspoint::traffic {

double mmpp::mean_rate() const {
    double mean = poisson_rate;
    for (const interrupted_poisson& source : sources) mean += source.rate * source.on_probability();
    return mean;
}

double mmpp::count_variance(double window) const {
    double variance = mean_rate() * window;
    for (const interrupted_poisson& source : sources) {
        const double k = source.decay();
        variance += 2 * source.rate_variance() * (k * window + std::expm1(-k * window)) / (k * k);
    }
    return variance;
}

double mmpp::variance_rate() const {
    double rate = mean_rate();
    for (const interrupted_poisson& source : sources)
        rate += 2 * source.rate_variance() / source.decay();
    return rate;
}

double mmpp::count_correlation(double lag) const {
    double covariance = 0;
    for (const interrupted_poisson& source : sources) {
        const double k = source.decay();
        covariance +=
            source.rate_variance() * std::pow(std::expm1(-k) / k, 2) * std::exp(-k * (lag - 1));
    }
    return covariance / count_variance();
}

double mixing_time(std::span<const mmpp> inputs) {
    double longest = 1;
    for (const mmpp& process : inputs)
        for (const interrupted_poisson& source : process.sources)
            longest = std::max(longest, 1 / source.decay());
    // A source over twice as fast does not make up for the bursts that the slowest have not had.
    double bursts = 0;
    for (const mmpp& process : inputs)
        for (const interrupted_poisson& source : process.sources)
            if (source.decay() * longest < 2) bursts += source.on_probability() * source.on_to_off;
    return bursts > 0 ? std::max(longest, 1 / bursts) : longest;
}

double longest_mixing_time(std::span<const mmpp> inputs) {
    double longest = 1;
    for (const mmpp& process : inputs) longest = std::max(longest, mixing_time({&process, 1}));
    return longest;
}

}  // namespace crosspoint::traffic
