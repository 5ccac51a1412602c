#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <cmath>
#include <vector>

namespace crosspoint::traffic {

/// One random stream for each port, all in one role.
class port_streams {
public:
    port_streams(std::uint64_t seed, std::string_view role, unsigned ports) {
        streams_.reserve(ports);
        for (unsigned port = 0; port < ports; ++port) streams_.emplace_back(seed, role, port);
    }

    random_stream& operator[](unsigned port) { return streams_[port]; }
    const random_stream& operator[](unsigned port) const { return streams_[port]; }
    [[nodiscard]] unsigned size() const { return static_cast<unsigned>(streams_.size()); }

    void branch(std::uint64_t salt) {
        for (random_stream& stream : streams_) stream.branch(salt);
    }

private:
    std::vector<random_stream> streams_;
};

/// A biased coin that takes one integer comparison. Probabilities 0 and 1 are exact.
class coin {
public:
    explicit coin(double probability)
        : threshold_(static_cast<std::uint64_t>(std::ldexp(probability, 63))) {}

    [[nodiscard]] bool heads(std::uint64_t uniform_bits) const {
        return uniform_bits >> 1 < threshold_;
    }
    bool operator()(random_stream& stream) const { return heads(stream()); }

private:
    std::uint64_t threshold_;
};

}  // namespace crosspoint::traffic
