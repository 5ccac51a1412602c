#pragma once

#include <cstdint>
#include <optional>
#include <vector>

/// Fabrics of several stages of output-queued elements. Unless packets are named, arrivals are
/// independent from slot to slot. A cell that waits nowhere has a delay of 0.
namespace crosspoint::analytical {

struct stage_result {
    double throughput = 0;  ///< Cells a slot on one of its lines.
    double loss = 0;        ///< Of the cells that reach it.
    double delay = 0;
};

struct unbuffered_butterfly_result {
    std::vector<stage_result> stages;
    std::vector<double> outputs;  ///< Cells a slot.
};

/// Exact, for a butterfly whose elements pass one cell to each output, chosen at random, and drop
/// the rest. `rates` is by input and output, with a power of `radix` of each. Under uniform traffic
/// this is Patel's recursion, p' = 1 - (1 - p / k)^k.
unbuffered_butterfly_result solve_unbuffered_butterfly(
    const std::vector<std::vector<double>>& rates, unsigned radix);

/// The most cells a slot that `rates` send over one line of a butterfly, if none is lost.
double busiest_butterfly_line(const std::vector<std::vector<double>>& rates, unsigned radix);

/// Kruskal and Snir's approximation, for uniform traffic: each stage is taken to be fed like the
/// first, by independent lines, at the rate that the stage before it carries. It is exact for the
/// first. `widths` has the ports of an element in each stage. Throws as `solve_batch_group` does.
std::vector<stage_result> solve_independent_stages(const std::vector<unsigned>& widths, double load,
                                                   std::optional<std::int64_t> buffer);

/// The same for uniform traffic in geometric packets, of which an element knows nothing. With
/// `is_sprayed` there are three stages, and the first sends each cell to a random middle element.
/// Throws `unstable`.
std::vector<stage_result> solve_packet_stages(const std::vector<unsigned>& widths, double load,
                                              std::optional<std::int64_t> buffer,
                                              double packet_length, bool is_sprayed);

}  // namespace crosspoint::analytical
