#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "analytical/pool/pool.hpp"
#include "tb/bands/calibrated_model.hpp"

/// The approximation of a shared buffer, on three grids: for outputs that keep up, for one hot
/// output that does not, and for outputs that are all overloaded.
namespace crosspoint::tb {

/// A pool that loses less is taken never to fill.
inline constexpr double negligible_pool_loss = 1e-14;

std::span<const calibrated_model> pool_approximations();
/// For a finite pool, whose traffic has a `modelled_packet_length`.
const calibrated_model& pool_approximation_for(const scenario& subject);

/// 1 for independent cells, the mean for geometric packets, and empty for any other traffic.
std::optional<double> modelled_packet_length(const scenario& subject);

/// By the approximation.
double pool_loss(const analytical::shared_pool& pool, const analytical::rate_matrix& rates,
                 double packet_length);

/// Throughput, loss, the mean queue and, where it is known, the delay, of the whole switch.
std::map<std::string, double> pool_metrics(const scenario& subject,
                                           const analytical::pool_result& solved);

}  // namespace crosspoint::tb
