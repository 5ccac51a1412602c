#pragma once

#include "traffic/cell_source.hpp"
#include "traffic/port_streams.hpp"

namespace crosspoint::traffic {

/// The base of a copyable source that draws from one stream for each input.
template <class Source>
class streamed_source : public cell_source {
public:
    [[nodiscard]] std::unique_ptr<cell_source> branch(std::uint64_t salt) const final {
        auto copy = std::make_unique<Source>(static_cast<const Source&>(*this));
        static_cast<streamed_source&>(*copy).streams_.branch(salt);
        return copy;
    }

protected:
    streamed_source(std::uint64_t seed, unsigned inputs) : streams_(seed, "source", inputs) {}

    port_streams streams_;
};

}  // namespace crosspoint::traffic
