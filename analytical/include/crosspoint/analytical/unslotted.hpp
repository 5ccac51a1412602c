#pragma once

/// The unslotted M×N switch with one FIFO per input, after Manjunath and Sikdar, "Input queued
/// switches for variable length packets: analysis for Poisson and self similar traffic".
///
/// Lengths are exponential, and time is counted in mean transfer times at line rate 1. A head
/// packet waits for one of its output's planes, then crosses at `speedup` times that output's line
/// rate. Delay runs from arrival to the end of that transfer; blocking delay from reaching the head
/// to its start. Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <optional>
#include <vector>

namespace crosspoint::analytical {

/// A Poisson stream that is switched on and off at exponential times.
struct interrupted_poisson {
    double rate = 0;  ///< While on.
    double on_to_off = 1;
    double off_to_on = 1;

    bool operator==(const interrupted_poisson&) const = default;
};

/// The sum of independent streams: Poisson without `bursts`, else Markov-modulated Poisson (MMPP).
struct packet_arrivals {
    double poisson_rate = 0;
    std::vector<interrupted_poisson> bursts{};

    [[nodiscard]] double mean_rate() const;
    bool operator==(const packet_arrivals&) const = default;
};

/// Which blocked head an output takes next.
enum class output_order { first_blocked, random, round_robin };

/// A packet switch with one FIFO at each input, and the traffic that it is offered.
struct unslotted_switch {
    std::vector<packet_arrivals> inputs;
    unsigned outputs = 1;
    /// routing[i][j] is the share of input i's packets that go to output j. Empty: uniform.
    std::vector<std::vector<double>> routing{};
    std::vector<double> line_rates{};  ///< One per output. Empty: all 1.
    unsigned planes = 1;               ///< Packets that an output takes at once.
    double speedup = 1;
    std::optional<unsigned> buffer{};  ///< Packets per input, head included. Empty: unlimited.
    output_order order = output_order::first_blocked;
};

/// Which model the solvers of the unslotted switch use.
enum class unslotted_model {
    best,  ///< `whole_chain` if it is small enough, else `closed_network`.
    /// An independent M/M/m/M queue of heads per output. Finite buffers with Poisson arrivals use
    /// the diffusion approximation.
    paper,
    /// A new head sees the closed network of the other inputs (the arrival theorem), and the time
    /// that it spends there is the service time of an input queue that is solved exactly.
    closed_network,
    /// Each output alone with its senders, given how long they stay elsewhere. `closed_network`
    /// falls back on it for a large switch whose inputs differ in their routing.
    finite_sources,
    whole_chain,  ///< The Markov chain of the whole switch: finite buffers and a few ports.
};

/// The optional members are missing where a model does not give them.
struct unslotted_metrics {
    double throughput = 0;  ///< Packets per unit time, per input.
    double loss = 0;        ///< Lost over offered.
    double delay = 0;
    double blocking_delay = 0;
    double queue_mean = 0;  ///< Packets at an input, head included, averaged over time.
    std::optional<double> queue_variance{};
    std::optional<double> delay_second_moment{};  ///< About zero, as is the next.
    std::optional<double> blocking_second_moment{};
};

/// The steady state of an unslotted switch, as a whole and at each input.
struct unslotted_solution {
    unslotted_metrics overall;  ///< Over all packets; for queues, at an input picked at random.
    std::vector<unslotted_metrics> inputs;
    unslotted_model model = unslotted_model::best;  ///< The one that was used.
    bool exact = false;
    double residual = 0;  ///< Of the fixed point, or of the chain's balance equations.
};

/// Throws `unstable` if an unlimited buffer is overloaded, `too_large` and `not_converged`.
unslotted_solution solve_unslotted(const unslotted_switch& fabric,
                                   unslotted_model model = unslotted_model::best);

/// What an unslotted switch carries, whether or not its inputs keep up.
struct unslotted_throughput {
    double mean = 0;             ///< Per input.
    std::vector<double> inputs;  ///< Below an input's mean rate if that input is saturated.
    double blocking_delay = 0;
    unsigned saturated_inputs = 0;
    unslotted_model model = unslotted_model::best;  ///< The one that was used.
    bool exact = false;  ///< As when every input is saturated, or none can block.
};

/// What the switch carries when its inputs never run empty. Ignores the arrivals and the buffer.
unslotted_throughput solve_unslotted_saturation(const unslotted_switch& fabric,
                                                unslotted_model model = unslotted_model::best);

/// What the switch carries with unlimited buffers, overloaded or not. Ignores the buffer.
unslotted_throughput solve_unslotted_throughput(const unslotted_switch& fabric,
                                                unslotted_model model = unslotted_model::best);

/// The factor by which all arrival rates can grow before the first input saturates.
double unslotted_headroom(const unslotted_switch& fabric,
                          unslotted_model model = unslotted_model::best);

/// For comparison, the switch that queues the same traffic at its outputs, `buffer` packets each.
/// `inputs` of the result holds the outputs. Exact for Poisson arrivals. With bursts it is the
/// paper's indication: an output gets the process of its main sender, scaled to its own mean rate.
unslotted_solution solve_output_queued_packets(const unslotted_switch& fabric);

}  // namespace crosspoint::analytical
