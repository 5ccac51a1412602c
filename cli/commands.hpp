#pragma once

#include "cli/command.hpp"

namespace crosspoint::cli {

command run_command();
command solve_command();
command check_command();
command cost_command();
command init_command();
command fit_command();
command sweep_command();
command merge_command();
command report_command();
command size_command();
command list_command();

/// Shared by `cost` and `sweep`.
option liberty_option();

}  // namespace crosspoint::cli
