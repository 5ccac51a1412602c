#pragma once

#include <optional>

#include "tb/bands/sampled_model.hpp"

/// From a scenario to the terms of its model, for `sampled_model::solve_placed`.
namespace crosspoint::tb {

std::optional<placed_solution> place_pool(const scenario& subject);
std::optional<placed_solution> place_crosspoints(const scenario& subject);
std::optional<placed_solution> place_copying_voq(const scenario& subject);
std::optional<placed_solution> place_splitting_fifo(const scenario& subject);
std::optional<placed_solution> place_packet_stages(const scenario& subject);
std::optional<placed_solution> place_crossbar_stages(const scenario& subject);

}  // namespace crosspoint::tb
