#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>

#include "designs/requester_set.hpp"

namespace crosspoint::designs {

/// What a design shows in one step: its answer to the request of `latency_steps` steps ago.
struct answer {
    requester_set grant;
    std::uint64_t cycle = 0;  ///< When it was read. Cycle 0 is the first after the first reset.
    std::optional<std::uint64_t> stray_index;  ///< A valid index that names no port.
    std::optional<std::size_t> unindexed;  ///< A granted requester that the index does not name.
    std::optional<std::size_t> repeated;   ///< One that a list of connections has twice.
};

/// A design under test, in any language. The same calls after `power_up` give the same answers.
/// A design that hangs or stops throws std::invalid_argument.
class device {
public:
    virtual ~device() = default;

    /// Forgets everything, and resets.
    virtual void power_up() = 0;
    virtual void reset() = 0;
    /// `stall` withholds ready and acknowledge. `pause` puts a cycle without enable first.
    virtual const answer& step(const requester_set& request, bool stall, bool pause) = 0;

    /// Writes a VCD of all that follows to `out`, until called with null.
    virtual void record(std::ostream* out) = 0;
};

}  // namespace crosspoint::designs
