#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <vector>

#include "traffic/port_streams.hpp"

namespace crosspoint::rtl {

enum class path_choice { random, round_robin, flow_hash };

/// Where any of several paths will do, picks one for each cell. An input keeps to its choice until
/// a cell has taken it. Round robins start staggered, input i at path i modulo their number.
class path_chooser {
public:
    path_chooser(path_choice kind, unsigned inputs, unsigned paths, std::uint64_t seed)
        : kind_(kind), paths_(paths), streams_(seed, "path", inputs), turns_(inputs) {
        for (unsigned input = 0; input < inputs; ++input) turns_[input] = input % paths;
    }

    [[nodiscard]] unsigned path_of(cell header) const {
        if (kind_ == path_choice::round_robin) return turns_[header.input()];
        // A stream that never advances is a hash of how far ahead it is read.
        const unsigned ahead = kind_ == path_choice::flow_hash ? header.output() : 0;
        return traffic::random_stream::uniform_below(streams_[header.input()].peek(ahead), paths_);
    }

    /// A cell of this input has taken its path.
    void commit(unsigned input) {
        if (kind_ == path_choice::random) streams_[input].advance();
        if (kind_ == path_choice::round_robin && ++turns_[input] == paths_) turns_[input] = 0;
    }

    void branch(std::uint64_t salt) {
        if (kind_ == path_choice::random) streams_.branch(salt);
    }

private:
    path_choice kind_;
    unsigned paths_;
    traffic::port_streams streams_;
    std::vector<unsigned> turns_;
};

}  // namespace crosspoint::rtl
