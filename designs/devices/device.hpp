#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <vector>

#include "designs/requester_set.hpp"

namespace crosspoint::designs {

/// What a design shows in one step: its answer to the request of `latency_steps` steps ago.
struct answer {
    requester_set grant;
    std::uint64_t cycle = 0;  ///< When it was read. Cycle 0 is the first after the first reset.
    std::optional<std::uint64_t> stray_index;  ///< A valid index that names no port.
    std::vector<std::size_t> unindexed;        ///< Granted requesters that the index does not name.
    std::optional<std::size_t> repeated;       ///< One that a list of connections has twice.
    // An arbiter's output stream, as far as the design has one.
    std::optional<bool> valid;
    std::optional<std::uint64_t> index;  ///< Only while valid.
    std::vector<std::uint64_t> data;     ///< The `data_pieces()` of each word.
};

/// What goes on the pins beside the requests. A part that the design lacks is empty.
struct side_inputs {
    requester_set last;
    std::vector<std::uint64_t> data;    ///< The `data_pieces()` of each port's word.
    std::vector<std::uint64_t> varied;  ///< If empty, all are at rest.
};

/// A design under test, in any language. The same calls after `power_up` give the same answers.
/// A design that hangs or stops throws std::invalid_argument.
class device {
public:
    virtual ~device() = default;

    /// Forgets everything, and resets.
    virtual void power_up() = 0;
    virtual void reset() = 0;
    /// For the steps that follow. After a reset, every beat is the last and all else is at rest.
    virtual void set_side(const side_inputs& /*inputs*/) {}
    /// `stall` withholds ready and acknowledge. `pause` puts a cycle without enable first.
    virtual const answer& step(const requester_set& request, bool stall, bool pause) = 0;

    /// Writes a VCD of all that follows to `out`, until called with null.
    virtual void record(std::ostream* out) = 0;
};

}  // namespace crosspoint::designs
