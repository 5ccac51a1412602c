#pragma once

#include <filesystem>

#include "traffic/trace/trace_fit.hpp"

namespace crosspoint::cli {

/// Writes a scenario that `run` accepts: the fitted self-similar traffic or, with a warning where
/// there is none, a replay of the trace. It leaves the fabric to the user.
void write_scenario(const std::filesystem::path& file, const traffic::fit_request& request,
                    const traffic::trace_fit& fit, const traffic::warning_sink& warn);

}  // namespace crosspoint::cli
