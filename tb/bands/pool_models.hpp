#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "analytical/pool/pool.hpp"
#include "tb/bands/calibrated_model.hpp"

/// The approximation of a shared buffer, with its two grids of overload: for one hot output, and
/// for all outputs. Elsewhere its bands come from samples; see switch_models.hpp.
namespace crosspoint::tb {

/// A pool that loses less is taken never to fill.
inline constexpr double negligible_pool_loss = 1e-14;

inline constexpr auto pool_model_title = "queues under a common pressure";

std::span<const calibrated_model> pool_approximations();
/// Null if no output is overloaded.
const calibrated_model* pool_grid_for(const scenario& subject);

/// 1 for independent cells, the mean for geometric packets, and empty for any other traffic.
std::optional<double> modelled_packet_length(const scenario& subject);

/// For a finite pool, whose traffic has a `modelled_packet_length`.
std::map<std::string, double> approximate_pool_metrics(const scenario& subject);

/// By the approximation.
double pool_loss(const analytical::shared_pool& pool, const analytical::rate_matrix& rates,
                 double packet_length);

/// Throughput, loss, the mean queue and, where it is known, the delay, of the whole switch.
std::map<std::string, double> pool_metrics(const scenario& subject,
                                           const analytical::pool_result& solved);

}  // namespace crosspoint::tb
