#pragma once

#include <crosspoint/rtl_models/signals.hpp>

/// Checks of what the public headers are given. Each throws std::invalid_argument.
namespace crosspoint::rtl {

/// These return their argument, if it is from 1 to traffic::max_ports.
switch_size checked_size(switch_size size);
unsigned checked_count(unsigned count, const char* of_what = "ports");

/// For a scheduler that `reads_queues`.
void require_queues(const request_matrix& requests);

}  // namespace crosspoint::rtl
