#pragma once

#include <memory>

#include "tb/claims/claim.hpp"
#include "tb/measure/simulation.hpp"

namespace crosspoint::tb {

/// Runs `reference` beside `design`, batch by batch. It acts as `design` does, and gives each
/// metric that the two share its `paired` comparison. Both must draw the same arrivals.
std::unique_ptr<simulation> make_paired_simulation(std::unique_ptr<simulation> design,
                                                   std::unique_ptr<simulation> reference,
                                                   claim_terms terms);

}  // namespace crosspoint::tb
