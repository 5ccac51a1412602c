#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "traffic/cell_source.hpp"
#include "traffic/pattern.hpp"

/// Synthetic slotted traffic. Each input draws from its own stream of (seed, input), so the cells
/// do not depend on the fabric. Every source starts in its steady state.
namespace crosspoint::traffic {

/// Input i sends a cell in each slot with probability `loads[i]`.
std::unique_ptr<cell_source> make_bernoulli_source(const std::vector<double>& loads,
                                                   const pattern& destinations, std::uint64_t seed);

/// Packets of geometric length, sent as back-to-back cells for one output.
struct packet_parameters {
    /// q by input: a line that is free starts a packet with this probability, so gaps can be empty.
    std::vector<double> start;
    /// p: a cell ends its packet with this probability. One value, or one by input, then output.
    std::vector<double> end;
};
/// The q at which packets of `mean_length` cells give `load`, from load = q / (q + p(1 - q)).
double start_probability(double load, double mean_length);
std::unique_ptr<cell_source> make_packet_source(const packet_parameters& packets,
                                                const pattern& destinations, std::uint64_t seed);

/// Keeps `depth` cells in every input queue that the pattern feeds, by replacing each cell that
/// leaves, so an input can receive several in a slot. An input has `queues` queues, each for as
/// many adjacent outputs.
std::unique_ptr<cell_source> make_backlog_source(unsigned queues, unsigned depth,
                                                 const pattern& destinations, std::uint64_t seed);

/// Each input sends one cell a frame, at one phase and to one output. A single set of phases says
/// little, so sets are drawn one after another. Each gets `frames` idle frames to drain the last,
/// as many to settle, and as many that count.
std::unique_ptr<cell_source> make_periodic_source(unsigned frame_slots, unsigned frames,
                                                  const pattern& destinations, std::uint64_t seed);

}  // namespace crosspoint::traffic
