#pragma once

/// Whether arrivals are Poisson, by the tests of Manjunath and Sikdar's section 2: three of the
/// gaps' distribution against an exponential of their own mean, and one of their independence.

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace crosspoint::traffic {

/// The shares of Poisson samples that exceed the critical values.
inline constexpr std::array poisson_test_levels{0.15, 0.05, 0.01};

struct poisson_test {
    std::string_view name;
    double statistic = 0;
    std::array<double, poisson_test_levels.size()> critical{};

    /// The least of the levels at which it rejects Poisson arrivals, if any.
    [[nodiscard]] std::optional<double> rejects_at() const;
};

/// Keeps the first gaps between the times that it is given, in ascending order.
class gap_sample {
public:
    static constexpr std::size_t most_gaps = 100'000;
    static constexpr std::size_t most_lag = 10;

    void add(long double seconds);
    [[nodiscard]] std::size_t size() const { return gaps_.size(); }

    /// `kolmogorov`, `cramer_von_mises`, `kuiper` and `autocorrelation`. None for under 50 gaps, or
    /// if no time passes.
    [[nodiscard]] std::vector<poisson_test> tests() const;

private:
    std::optional<long double> last_;
    std::vector<double> gaps_;
};

}  // namespace crosspoint::traffic
