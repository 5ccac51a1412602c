#pragma once

#include <crosspoint/analytical/crossbar.hpp>

#include <optional>
#include <vector>

namespace crosspoint::analytical {

/// A buffered crossbar whose inputs and outputs choose uniformly at random. In a slot cells arrive,
/// each input moves one for which it has a credit, and each output that is ready takes one.
struct crosspoint_switch {
    /// By input and output, the chance of a cell in a slot; an input gets at most one.
    std::vector<std::vector<double>> rates;
    /// Cells in a VOQ. If it is empty, each VOQ with a rate above 0 always has a cell.
    std::optional<unsigned> buffer{};
    unsigned crosspoint_buffer = 1;
    unsigned round_trip = 1;
    double ready = 1;
};

/// Whether its chain is small enough for `solve_crosspoint_chain`.
bool has_small_chain(const crosspoint_switch& fabric);

/// The Markov chain of the whole switch, from empty. A queue is all the cells of one input and
/// output. With full VOQs only the throughput has a meaning. Throws too_large or not_converged.
pim_chain_result solve_crosspoint_chain(const crosspoint_switch& fabric);

}  // namespace crosspoint::analytical
