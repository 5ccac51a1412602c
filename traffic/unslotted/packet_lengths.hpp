#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <vector>

#include "traffic/sizes/size_mix.hpp"

namespace crosspoint::traffic {

/// A distribution of packet lengths, scaled to a mean of 1.
class packet_lengths {
public:
    /// Exponential.
    packet_lengths() = default;
    /// `mix` has a mean above 0.
    explicit packet_lengths(const size_mix& mix);

    [[nodiscard]] bool is_exponential() const { return lengths_.empty(); }
    [[nodiscard]] bool is_fixed() const;
    /// E[length^order].
    [[nodiscard]] double moment(unsigned order) const;

    double draw(random_stream& stream) const;

private:
    std::vector<double> lengths_;
    std::vector<double> cumulative_;
};

}  // namespace crosspoint::traffic
