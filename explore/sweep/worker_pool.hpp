#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "support/descriptor.hpp"

namespace crosspoint::explore {

/// Runs each task in a process of its own, so that it has a SystemC kernel to itself and a crash
/// ends nothing else. Workers end with the pool, even if its process is killed. Workers are forked,
/// so the caller must have no other threads.
class worker_pool {
public:
    struct outcome {
        std::size_t task = 0;
        bool succeeded = false;
        std::string text{};  ///< What the task returned, or else why it failed.
    };

    worker_pool() = default;
    worker_pool(const worker_pool&) = delete;
    worker_pool& operator=(const worker_pool&) = delete;
    ~worker_pool();

    void start(std::size_t task, const std::function<std::string()>& work);
    [[nodiscard]] std::size_t running() const { return workers_.size(); }
    /// The tasks that have ended. It may return early with none.
    std::vector<outcome> wait(std::chrono::milliseconds at_most);

private:
    struct worker {
        std::size_t task;
        pid_t process;
        support::descriptor pipe;
        std::string text{};
    };

    std::vector<worker> workers_;
};

/// How many cores this process may use.
unsigned usable_cores();

}  // namespace crosspoint::explore
