#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "traffic/self_similar/mmpp.hpp"

/// The fit of Andersen and Nielsen (IEEE JSAC 16(5), 1998): on-off sources with geometrically
/// spaced time constants, weighted so that their summed correlation follows a power law.
namespace crosspoint::traffic {

struct self_similar_shape {
    static constexpr double most_time_scales = 8;
    static constexpr unsigned most_sources = 8;

    double hurst = 0;        ///< Between 0.5 and 1. It sets the power law; the fit's own is lower.
    double correlation = 0;  ///< Of the counts in adjacent unit windows; met exactly.
    double time_scales = 4;  ///< Decades from the fastest source to the slowest; 1 or more.
    unsigned sources = 4;    ///< On-off sources; 2 or more.
};

/// "KEY problem", where the key is the scenario's name for the parameter at fault.
class infeasible_fit : public std::invalid_argument {
public:
    infeasible_fit(const std::string& key, const std::string& problem)
        : std::invalid_argument(key + ' ' + problem), key_size_(key.size()) {}

    [[nodiscard]] std::string_view key() const { return {what(), key_size_}; }
    [[nodiscard]] std::string_view problem() const { return what() + key_size_ + 1; }

private:
    std::size_t key_size_;
};

/// The correlations that can be fitted lie strictly between 0 and this, whatever the rate.
/// `shape.correlation` is not read.
[[nodiscard]] double correlation_limit(const self_similar_shape& shape);

/// The process with this mean `rate` >= 0, fastest source first. An infeasible request throws
/// infeasible_fit with the feasible range.
[[nodiscard]] mmpp fit_self_similar(double rate, const self_similar_shape& shape);

}  // namespace crosspoint::traffic
