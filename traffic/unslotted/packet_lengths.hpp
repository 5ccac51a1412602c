#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <string_view>
#include <vector>

namespace crosspoint::traffic {

/// A distribution of packet lengths, scaled to a mean of 1.
class packet_lengths {
public:
    struct part {
        double size;  ///< In any unit.
        double weight;
    };

    /// Exponential.
    packet_lengths() = default;
    /// Throws std::invalid_argument for a negative number, or a mean of 0.
    explicit packet_lengths(const std::vector<part>& mix);
    /// "exponential", "fixed", "imix", or weights times sizes such as "7x40+4x576+1x1500".
    /// Throws std::invalid_argument.
    static packet_lengths parse(std::string_view text);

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
