#pragma once

/// Exact results for the two-stage load-balanced switch (Audzevich, Bodrog, Ofek, Telek and Yener).
///
/// A cell from input i to output j waits in VOQ (k, j) of the central stage k that its input is
/// connected to. Each slot reads, then writes. Delay is read slot − write slot, over accepted
/// cells. The *position* of path (i, k, j) is the number of inputs that may write to its VOQ after
/// that is read and before i does. Invalid arguments throw std::invalid_argument.

#include <cstdint>
#include <optional>
#include <vector>

namespace crosspoint::analytical {

/// An input that sends packets of geometric length, one cell a slot. Bernoulli cells are packets
/// that always end at once.
struct packet_input {
    double start = 0;             ///< q: the probability of starting a packet in a free slot.
    std::vector<double> routing;  ///< t: the probability that a packet is for each output.
    std::vector<double> end;      ///< p: by output, one over the mean number of cells.
};

/// The traffic, the buffers and the two crossbar patterns of a load-balanced switch.
struct load_balanced_switch {
    std::vector<packet_input> inputs;
    std::optional<std::int64_t> buffer;         ///< Cells per central VOQ; unlimited if empty.
    std::vector<std::vector<int>> first_stage;  ///< [slot of the period][input] is a central stage.
    std::vector<std::vector<int>>
        second_stage;  ///< [slot of the period][central stage] is an output.
};

/// One path, or the mean over several weighted by their traffic. Without traffic all are zero.
struct path_figures {
    double loss = 0;
    /// The share of the pair's packets that lose a cell at this central stage, counting also the
    /// packets that never visit it.
    double packet_loss = 0;
    double delay = 0;
};

/// Traffic from end to end, over every central stage.
struct flow_figures {
    double loss = 0;
    double delay = 0;
    double packet_loss_at_least = 0;  ///< The largest of the paths' packet losses.
    double packet_loss_at_most = 0;   ///< Their sum, which is exact for packets of one cell.
};

/// The steady state of a load-balanced switch, as a whole and by position, pair and path.
struct load_balanced_result {
    double throughput = 0;  ///< Cells per slot and input.
    flow_figures overall;
    std::vector<path_figures> positions;
    std::vector<flow_figures> pairs;  ///< Index i·N + j.
    std::vector<path_figures> paths;  ///< Index (i·N + k)·N + j. Empty beyond 64 ports.
    double residual = 0;              ///< The worst imbalance of any VOQ's chain.
};

/// Which Markov chain `solve_load_balanced` uses. All give the same values.
enum class load_balanced_method {
    /// For each output the quickest that applies: independent batches if no packet outlasts a
    /// period, else the lumped chain if the inputs are identical, else the Kronecker chain.
    quickest,
    lumped,     ///< Counts how many inputs are in each state; they must be identical.
    kronecker,  ///< Follows every input.
};

/// The steady state of a switch that starts empty. Losses keep their relative accuracy down to
/// 1e-100; smaller ones may be given as zero.
///
/// Throws solver_error unless each port meets each central stage once a period, unstable if the
/// buffer is unlimited and an output is overloaded, and too_large beyond about a minute's work.
load_balanced_result solve_load_balanced(
    const load_balanced_switch& fabric,
    load_balanced_method method = load_balanced_method::quickest);

/// The paper's two figures for its worst path, input 1 to output 0 at position 2 of a 3×3 switch.
struct load_balanced_equations {
    double cell_loss = 0;    ///< Equation (17): cells lost per period, not per cell.
    double packet_loss = 0;  ///< Equation (20): biased low, by 30% at the paper's own settings.
};

/// The equations as printed, for three inputs and a buffer of 2 to 200. They are no oracle.
load_balanced_equations load_balanced_as_printed(const std::vector<packet_input>& inputs,
                                                 std::int64_t buffer);

}  // namespace crosspoint::analytical
