#pragma once

#include <iosfwd>

#include "check/report/report.hpp"
#include "check/stimulus/campaign.hpp"

namespace crosspoint::check {

/// Plays a counterexample once more, and returns what was on the pins as a short table. It also
/// writes the waveform; of a very long one, only the part that tells most.
table_rows retrace(const counterexample& example, property broken, const contract& terms,
                   device& design, std::ostream& waveform);

}  // namespace crosspoint::check
