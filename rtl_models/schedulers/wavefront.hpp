#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

namespace crosspoint::rtl {

/// The wrapped wavefront arbiter (Tamir and Chi). Diagonal d is the crosspoints whose input plus
/// output is d, modulo the longer side; they share no port, so they decide at once. The wave starts
/// at diagonal 0 after reset, and one further in each slot. Every matching is maximal.
std::unique_ptr<scheduler> make_wavefront(const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
