#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "check/streams/ledger.hpp"

/// A beat that should not have come out may be a damaged one, a copy, a stray, or one that has
/// passed a beat that is late or lost. Which it is shows only once the switch has drained.
namespace crosspoint::check::streams {

struct violation {
    switch_property broken;
    std::uint64_t cycle = 0;
    std::string message{};
    std::vector<unsigned> inputs{};  ///< Those that it concerns, as are `outputs`.
    std::vector<unsigned> outputs{};
};

struct sighting {
    std::uint64_t cycle;
    unsigned output;
    sink_pins pins;
};

/// `seen` is all that came out from the first wrong beat on, `owed` all that should have, and
/// `recent` some of what came out before.
std::vector<violation> diagnose(const switch_terms& terms, const std::vector<sighting>& seen,
                                const std::vector<beat>& owed, const std::vector<beat>& recent);

}  // namespace crosspoint::check::streams
