#pragma once

#include "tb/bands/calibrated_model.hpp"

/// The axes of the unslotted switch's grids, and the scenario at each of their points. A grid for
/// queues ends in the axes planes, buffer and load over capacity.
namespace crosspoint::tb::unslotted_grids {

/// As many outputs as inputs, uniform traffic. Starts with: ports.
calibrated_model square();
/// The same with another arbiter. Starts with: whether it is round robin, ports.
calibrated_model arbiters();
/// Uniform traffic. Starts with: ports, outputs.
calibrated_model rectangular();
/// Starts with: ports, hotspot.
calibrated_model hotspot();
/// Any other Poisson traffic. Its first two axes run from few to many inputs and from one to many
/// outputs, and every scenario lies at `between` on both, so that a band covers all four extremes.
calibrated_model irregular();
inline constexpr double between = 0.5;
/// Starts with: ports, hurst, correlation, time scales.
calibrated_model self_similar();
/// Saturated, beyond the exact network's size. Its axes: index in `patterns`, ports, unbalance,
/// planes.
calibrated_model saturated();
inline constexpr const char* patterns[] = {"diagonal", "log-diagonal", "unbalanced"};

}  // namespace crosspoint::tb::unslotted_grids
