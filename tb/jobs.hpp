#pragma once

#include <crosspoint/tb/run.hpp>

namespace crosspoint::tb {

/// Each job must have a few of the 256 batches that intervals are taken from.
inline constexpr unsigned most_jobs = 64;

/// `run`, with the measured time shared among `jobs` independent replications that run side by
/// side. The result depends on the scenario and on `jobs` alone, and with one job it is that of
/// `run`. More jobs are forked, so the caller must have no other threads.
/// Throws std::invalid_argument for what cannot be split: a trace, or a file of one run's events.
result run_in_jobs(const scenario& subject, unsigned jobs, const run_options& options = {});

}  // namespace crosspoint::tb
