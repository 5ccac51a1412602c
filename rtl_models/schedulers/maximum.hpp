#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

/// Schedulers that find a best matching exactly. They are yardsticks rather than hardware. Ports
/// are taken in a fresh random order each slot, so that ties favour none.
namespace crosspoint::rtl {

/// The most connections.
std::unique_ptr<scheduler> make_maximum_size(const scheduler_parameters& parameters);
/// The greatest sum of queue lengths.
std::unique_ptr<scheduler> make_maximum_weight(const scheduler_parameters& parameters);
/// The greatest sum of the head cells' ages, each counting its present slot.
std::unique_ptr<scheduler> make_maximum_weight_by_age(const scheduler_parameters& parameters);
/// Longest port first (Mekkittikul and McKeown): a request weighs the cells at its input plus the
/// cells for its output. Such a matching is of maximum size too.
std::unique_ptr<scheduler> make_lpf(const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
