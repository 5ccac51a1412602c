#include "traffic/trace/poisson_tests.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace crosspoint::traffic {
namespace {

// Independent gaps have autocorrelations of variance 1/n. Gaps that differ only by rounding have
// none.
double largest_autocorrelation(std::vector<double> gaps, double mean) {
    for (double& gap : gaps) gap = gap / mean - 1;
    const auto covariance = [&](std::size_t lag) {
        return std::inner_product(gaps.begin() + static_cast<std::ptrdiff_t>(lag), gaps.end(),
                                  gaps.begin(), 0.0);
    };
    const auto count = static_cast<double>(gaps.size());
    const double variance = covariance(0);
    double largest = 0;
    for (std::size_t lag = 1; lag <= gap_sample::most_lag && variance > 1e-12 * count; ++lag)
        largest = std::max(largest, std::abs(covariance(lag)) / variance);
    return largest * std::sqrt(count);
}

}  // namespace

std::optional<double> poisson_test::rejects_at() const {
    for (std::size_t level = critical.size(); level-- > 0;) {
        if (statistic > critical.at(level)) return poisson_test_levels.at(level);
    }
    return std::nullopt;
}

void gap_sample::add(long double seconds) {
    if (last_ && gaps_.size() < most_gaps) gaps_.push_back(static_cast<double>(seconds - *last_));
    last_ = seconds;
}

// The modified statistics and their critical values are Stephens's (JASA 69, 1974) for an
// exponential of unknown mean. Those of the autocorrelation are normal, shared among the lags.
std::vector<poisson_test> gap_sample::tests() const {
    constexpr std::size_t fewest_gaps = 50;
    const auto count = static_cast<double>(gaps_.size());
    const double mean = std::accumulate(gaps_.begin(), gaps_.end(), 0.0) / count;
    if (gaps_.size() < fewest_gaps || !(mean > 0)) return {};

    std::vector<double> sorted = gaps_;
    std::sort(sorted.begin(), sorted.end());
    double above = 0;
    double below = 0;
    double squares = 1 / (12 * count);
    double rank = 0;
    for (const double gap : sorted) {
        const double expected = -std::expm1(-gap / mean);
        above = std::max(above, (rank + 1) / count - expected);
        below = std::max(below, expected - rank / count);
        squares += std::pow(expected - (rank + 0.5) / count, 2);
        ++rank;
    }
    const double root = std::sqrt(count);
    return {{"kolmogorov",
             (std::max(above, below) - 0.2 / count) * (root + 0.26 + 0.5 / root),
             {0.926, 1.094, 1.308}},
            {"cramer_von_mises", squares * (1 + 0.16 / count), {0.149, 0.224, 0.337}},
            {"kuiper",
             (above + below - 0.2 / count) * (root + 0.24 + 0.35 / root),
             {1.445, 1.655, 1.910}},
            {"autocorrelation", largest_autocorrelation(gaps_, mean), {2.406, 2.800, 3.289}}};
}

}  // namespace crosspoint::traffic
