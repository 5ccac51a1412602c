#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "traffic/cell_source.hpp"

namespace crosspoint::traffic {

/// In each slot each output gets n cells with probability `batch[n]`, independently. Output j has
/// the inputs from j × `inputs_each` on to itself, and a batch comes on random ones of them, so
/// `inputs_each` is at least the largest batch.
std::unique_ptr<cell_source> make_batch_source(const std::vector<double>& batch, unsigned outputs,
                                               unsigned inputs_each, std::uint64_t seed);

}  // namespace crosspoint::traffic
