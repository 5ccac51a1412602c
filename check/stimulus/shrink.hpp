#pragma once

#include "check/sequence.hpp"
#include "check/time_limit.hpp"
#include "check/vocabulary.hpp"

namespace crosspoint::check {

/// A shorter and sparser sequence on which `design` still breaks that property, in its last step.
/// It is delta debugging (Zeller and Hildebrandt) over stretches, requesters and events, and stops
/// when nothing more can go, about `budget_steps` have been simulated, or time is up.
sequence shrink(sequence failing, std::size_t property_index, const contract& terms, device& design,
                std::uint64_t budget_steps, time_limit* limit = nullptr);

}  // namespace crosspoint::check
