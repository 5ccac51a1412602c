#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

/// Schedulers with an arbiter at every port: in each iteration a free output grants one free input,
/// and an input accepts one grant. Priorities move for the first iteration only. With one output,
/// or one queue for each input, such a scheduler is its output arbiter alone.
namespace crosspoint::rtl {

/// Round-robin matching: as iSLIP, but a grant pointer moves even if its grant is refused.
std::unique_ptr<scheduler> make_rrm(const scheduler_parameters& parameters);

std::unique_ptr<scheduler> make_fixed_priority(const scheduler_parameters& parameters);
/// Least recently served first.
std::unique_ptr<scheduler> make_matrix(const scheduler_parameters& parameters);
/// Outputs grant by `parameters.weights`, and inputs accept by plain round robin.
std::unique_ptr<scheduler> make_weighted_round_robin(const scheduler_parameters& parameters);

/// The longest queue, or the oldest head cell, wins at both stages; ties fall at random (McKeown).
std::unique_ptr<scheduler> make_ilqf(const scheduler_parameters& parameters);
std::unique_ptr<scheduler> make_iocf(const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
