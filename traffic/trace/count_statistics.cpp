#include "traffic/trace/count_statistics.hpp"

#include <boost/math/statistics/linear_regression.hpp>
#include <cmath>

namespace crosspoint::traffic {
namespace {

constexpr std::uint64_t fewest_windows = 10;
// Short blocks show the Poisson noise and the spacing on the wire. Few blocks bias the variance
// low.
constexpr std::size_t first_level = 3;
constexpr double fewest_arrivals = 16;
constexpr std::uint64_t fewest_blocks = 32;

}  // namespace

void count_statistics::level::close_before(std::uint64_t next) {
    sum += count;
    squares += count * count;
    count = 0;
    index = next;
}

void count_statistics::add(std::uint64_t window) {
    if (const level& open = levels_.front(); window != open.index) {
        if (open.index == 0) first_count_ = open.count;
        products_ += previous_count_ * open.count;
        previous_count_ = window == open.index + 1 ? open.count : 0;
    }
    // A block that closes hands its count to the one that contains it.
    for (std::size_t at = 0; at < levels_.size() && levels_[at].index != window >> at; ++at) {
        if (at + 1 < levels_.size()) levels_[at + 1].count += levels_[at].count;
        levels_[at].close_before(window >> at);
    }
    ++levels_.front().count;
}

std::optional<double> count_statistics::correlation() const {
    const level& all = levels_.front();
    if (all.index < fewest_windows || all.scatter() <= 0) return std::nullopt;
    const double mean = all.mean();
    // The sum of (x[t] - mean)(x[t + 1] - mean), multiplied out.
    return (products_ - mean * (all.sum + mean - first_count_ - previous_count_)) / all.scatter();
}

std::optional<hurst_estimate> count_statistics::hurst() const {
    std::vector<double> log_size;
    std::vector<double> log_variance;
    for (std::size_t at = first_level; levels_[at].index >= fewest_blocks; ++at) {
        const level& blocks = levels_[at];
        if (blocks.mean() < fewest_arrivals || blocks.scatter() <= 0) continue;
        log_size.push_back(static_cast<double>(at));
        log_variance.push_back(std::log2(blocks.scatter() / static_cast<double>(blocks.index - 1)));
    }
    if (log_size.size() < 3) return std::nullopt;
    // The variance of a block's count grows as size^(2 hurst).
    const double slope =
        boost::math::statistics::simple_ordinary_least_squares(log_size, log_variance).second;
    return hurst_estimate{slope / 2, std::exp2(log_size.front()), std::exp2(log_size.back())};
}

}  // namespace crosspoint::traffic
