#pragma once

/// An approximation to any input-queued crossbar, for any pattern and for geometric packets. It has
/// no fitted constant. docs/tagged-queue.md derives it and gives its errors.
/// Invalid arguments throw std::invalid_argument; see also errors.hpp.

#include <cstdint>
#include <optional>
#include <vector>

namespace crosspoint::analytical::tagged {

/// How the heads of one input are kept from leaving together.
enum class matching_rule {
    none,           ///< They are not: an input has one FIFO, or may send from each.
    outputs_first,  ///< Rounds in which outputs grant and inputs accept, at random.
    inputs_first,   ///< The mirror image.
    maximum,        ///< An input is refused to an output only if another has no alternative.
};

struct crossbar {
    std::vector<std::vector<double>> rates;  ///< [input][output], in cells a slot.
    int queues = 1;                          ///< At each input, for equal groups of outputs.
    double packet_length = 1;                ///< The mean, in cells.
    std::optional<std::int64_t> buffer{};    ///< Cells a queue, head included.
    matching_rule rule = matching_rule::none;
    int rounds = 1;
};

struct crossbar_result {
    bool stable = true;     ///< If not, `delay` and `loss` mean nothing.
    double throughput = 0;  ///< Cells a slot and input.
    double delay = 0;
    double loss = 0;
    double busiest_queue = 0;   ///< The share of slots in which it has a head.
    double busiest_output = 0;  ///< The share of slots in which it is asked for.
    double residual = 0;
};

/// Also throws `too_large` beyond 128 ports.
void require_valid(const crossbar& fabric);

/// Throws `too_large` if the rates make too many kinds of queue, and `not_converged`.
crossbar_result solve_crossbar(const crossbar& fabric);

}  // namespace crosspoint::analytical::tagged
