#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <memory>

/// Schedulers for bifurcated queues, where an input shows one head cell for each of its FIFOs.
/// They read `size` and `seed`, and throw std::invalid_argument for a size out of range.
namespace crosspoint::rtl {

/// Each output takes one of its requesters, uniformly, so an input may be in several connections.
std::unique_ptr<scheduler> make_free_contention(const scheduler_parameters& parameters);

/// Outputs choose one after another, in a fresh random order, uniformly among the requesters that
/// no earlier output took.
std::unique_ptr<scheduler> make_restricted_contention(const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
