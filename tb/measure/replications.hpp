#pragma once

#include <crosspoint/tb/result.hpp>

#include <vector>

/// Some switches fall into one of several lasting states by chance, as round-robin pointers do
/// once no queue empties. Each run is then precise, and says little about the next.
namespace crosspoint::tb {

/// Whether independent runs of one scenario differ in throughput by more than their errors allow.
bool runs_disagree(const result& first, const std::vector<result>& others);

/// Replaces every estimate of `first` by the mean over all the runs, with an interval from their
/// spread.
void pool_replications(result& first, const std::vector<result>& others);

}  // namespace crosspoint::tb
