#pragma once

#include <cstdint>
#include <vector>

#include "rtl_models/circuit/circuit.hpp"

namespace crosspoint::rtl {

/// Steps of one block that follow each other with nothing to wait for in between. On SystemC a task
/// is a process, which runs once in each cycle.
struct task {
    std::uint32_t block = 0;
    std::vector<std::uint32_t> steps{};
    /// The tasks that it waits for, less those that another of them is known to follow. If there
    /// are none, it runs at the rising edge.
    std::vector<std::uint32_t> after{};
    /// Whether everything that it reads is written at the rising edge.
    bool is_fed_at_edge = true;
};

/// In an order in which they could run.
std::vector<task> tasks_of(const circuit& description);

}  // namespace crosspoint::rtl
