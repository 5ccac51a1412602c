#pragma once

#include <crosspoint/tb/run.hpp>

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// Where the outcome of `first`, which is not yet judged, may depend on how it started, runs the
/// scenario again with other seeds. If they disagree, its estimates become means over such runs.
/// They run `jobs` at a time, which does not change them.
void replicate_if_needed(result& first, const prediction& theory, const run_options& options,
                         unsigned jobs = 1);

}  // namespace crosspoint::tb
