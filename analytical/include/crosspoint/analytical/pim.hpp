#pragma once

/// Approximations to a VOQ switch under parallel iterative matching, with uniform Bernoulli
/// arrivals. None has a fitted constant. docs/theory/voq.md derives them and gives their errors.
/// Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/analytical/input_queue.hpp>
#include <cstdint>
#include <optional>

namespace crosspoint::analytical {

/// Which approximation `solve_pim` uses.
enum class pim_model {
    /// One VOQ, one input's backlog and one output's backlog, solved together.
    best,
    /// The tagged queue of Nong, Muppala and Hamdi, misprints corrected. For square switches; it
    /// does not tell which side chooses first.
    paper,
    /// The same chain, with the rivals' behaviour taken from the chain itself.
    refined,
};

/// A VOQ switch under PIM, and the load that it is offered.
struct pim_switch {
    pim_crossbar crossbar;
    double load = 0;                     ///< Cells per slot and input.
    std::optional<std::int64_t> buffer;  ///< Cells per VOQ, head included; unlimited if empty.
};

/// Throws `unstable` if an unlimited buffer is offered the saturation throughput or more,
/// `too_large` and `not_converged`.
input_queue_result solve_pim(const pim_switch& fabric, pim_model model = pim_model::best);

}  // namespace crosspoint::analytical
