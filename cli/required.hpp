#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <string>
#include <vector>

#include "cli/command.hpp"

/// `--require`: the metrics that a run must confirm.
namespace crosspoint::cli {

option require_option();

/// The names that were given, each once. Throws std::invalid_argument for an empty one.
std::vector<std::string> required_metrics(const arguments& given);

/// Throws std::invalid_argument for a name that none of these scenarios measures, so that a slip of
/// the pen is found before the run.
void check_metric_names(const std::vector<std::string>& required,
                        const std::vector<tb::settings>& scenarios);

}  // namespace crosspoint::cli
