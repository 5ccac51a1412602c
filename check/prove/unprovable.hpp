#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace crosspoint::check::prove {

/// The design is beyond the prover, though nothing may be wrong with it. Its proofs are `unknown`,
/// for this reason.
struct unprovable : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A proof would then be about some other design than the one that was simulated.
inline unprovable tools_disagree(std::size_t step) {
    return unprovable{"Yosys's netlist and Verilator's model differ after " + std::to_string(step) +
                      " random steps; look for an x, an index out of range, or `ifdef SYNTHESIS"};
}

}  // namespace crosspoint::check::prove
