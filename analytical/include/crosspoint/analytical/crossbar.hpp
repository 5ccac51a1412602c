#pragma once

/// Exact results for input-queued crossbars. Within a slot cells arrive, are matched and depart.
/// Throughput is in cells per slot and input. Invalid arguments throw std::invalid_argument.

#include <cstdint>
#include <vector>

namespace crosspoint::analytical {

/// A crossbar with virtual output queues (VOQs), scheduled by parallel iterative matching.
struct pim_crossbar {
    int inputs = 1;
    int outputs = 1;
    int iterations = 1;
    /// Each input picks one output, which accepts one input. Otherwise outputs grant first.
    bool inputs_choose_first = false;
};

/// Throughput when every VOQ is backlogged (Nong, Muppala and Hamdi, section III).
/// Throws too_large beyond 4096 ports.
double pim_saturation_throughput(const pim_crossbar& crossbar);

/// The exact steady state of a tiny PIM switch.
struct pim_chain_result {
    double throughput = 0;
    double delay = 0;           ///< Departure slot − arrival slot, over accepted cells.
    double loss = 0;            ///< Lost / offered.
    double queue_mean = 0;      ///< One VOQ at the end of a slot, pooled over all VOQs.
    double queue_variance = 0;  ///< Of the same pooled length.
    double residual = 0;        ///< The largest error in a balance equation.
};

/// The Markov chain of every VOQ's length together, for a switch that starts empty.
///
/// `rates[i][j]` is the probability that input i receives a cell for output j in a slot, so a row
/// sums to at most one. `buffer` counts a VOQ's cells, head included; a cell that finds it full is
/// lost. Throws too_large beyond about a second's work: 2×2 fits with buffer 9, 3×3 with buffer 1.
/// VOQs without traffic cost nothing.
pim_chain_result solve_pim_chain(const pim_crossbar& crossbar,
                                 const std::vector<std::vector<double>>& rates,
                                 std::int64_t buffer);

/// What a FIFO switch carries when no input is ever empty.
struct fifo_saturation_result {
    double throughput = 0;
    double residual = 0;  ///< The summed error of the balance equations.
};

/// `inputs` backlogged FIFOs whose head cells pick uniformly among `outputs`. Bifurcated queues
/// under free contention are m such systems, each with outputs / m outputs.
/// Throws too_large beyond about a second's work: 48×48, 64×8 and 1024×2 fit.
fifo_saturation_result solve_fifo_saturation(int inputs, int outputs);

/// The same throughput as the switch grows at a fixed shape: 2 − √2 when it is square.
double fifo_saturation_limit(double inputs_per_output);

}  // namespace crosspoint::analytical
