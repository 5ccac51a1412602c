#include "traffic/self_similar/mmpp.hpp"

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

double mmpp::count_correlation(double lag) const {
    double covariance = 0;
    for (const interrupted_poisson& source : sources) {
        const double k = source.decay();
        covariance +=
            source.rate_variance() * std::pow(std::expm1(-k) / k, 2) * std::exp(-k * (lag - 1));
    }
    return covariance / count_variance();
}

}  // namespace crosspoint::traffic
