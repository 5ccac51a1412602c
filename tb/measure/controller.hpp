#pragma once

#include <crosspoint/tb/run.hpp>

#include "tb/measure/simulation.hpp"
#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// The backlog at which a run stops, which bounds its memory.
inline constexpr std::uint64_t most_backlog = 15'000'000;

inline constexpr const char* overload_note =
    "The switch is overloaded: its queues grow without limit, so there is no delay.";

/// The shortest run that can stop for its precision.
std::uint64_t least_duration_of(const scenario& subject);

/// Warms up, measures until the precision, the duration or a cap is reached, and returns the
/// estimates, not yet judged. Of `theory` it uses only whether the switch is stable.
/// Every decision depends on simulated time alone, so both engines stop at the same slot.
result measure(const scenario& subject, simulation& model, const prediction& theory,
               const run_options& options);

class job_team;

/// The same with `model` as the first job of a team, whose jobs share the measured time.
result measure(const scenario& subject, simulation& model, const prediction& theory,
               const run_options& options, job_team& team);

}  // namespace crosspoint::tb
