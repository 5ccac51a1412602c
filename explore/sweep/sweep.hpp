#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <optional>

#include "explore/plan/plan.hpp"
#include "explore/store/sweep_folder.hpp"

namespace crosspoint::explore {

/// Of the points that this process has to run.
struct sweep_progress {
    std::size_t done = 0;  ///< Those that were stored before it started too.
    std::size_t total = 0;
    std::optional<double> seconds_left{};
};

/// None of these changes a result.
struct sweep_options {
    unsigned jobs = 1;
    std::size_t shard = 0;
    std::size_t shards = 1;
    std::function<void(const sweep_progress&)> on_progress{};
    /// Once it is true, the points that are running are abandoned.
    const std::atomic<bool>* interrupt = nullptr;
};

/// Runs the shard's points that have no result in the folder yet, and stores each as it ends, a
/// failure too. Throws std::runtime_error if one cannot be stored.
void run_sweep(const sweep_plan& plan, const sweep_folder& folder, const sweep_options& options);

}  // namespace crosspoint::explore
