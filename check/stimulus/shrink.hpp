#pragma once

#include "check/sequence.hpp"
#include "check/vocabulary.hpp"

namespace crosspoint::check {

/// A shorter and sparser sequence on which `design` still breaks that property, in its last step.
/// It is delta debugging (Zeller and Hildebrandt) over stretches, requesters and events, and stops
/// when nothing more can go or about `budget_steps` have been simulated.
sequence shrink(sequence failing, std::size_t property_index, const contract& terms, device& design,
                std::uint64_t budget_steps);

}  // namespace crosspoint::check
