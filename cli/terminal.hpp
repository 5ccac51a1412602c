#pragma once

#include <atomic>
#include <chrono>
#include <string_view>

namespace crosspoint::cli {

/// Becomes true at the first Ctrl-C; a second one, a moment later, ends the program.
const std::atomic<bool>& catch_interrupt();

/// A bar on standard error, if that is a terminal. It appears only once the work has taken a while,
/// and is wiped at the end.
class progress_bar {
public:
    progress_bar();
    progress_bar(const progress_bar&) = delete;
    progress_bar& operator=(const progress_bar&) = delete;
    ~progress_bar();

    void show(std::string_view task, double fraction, std::string_view detail = {});

private:
    bool on_terminal_;
    bool drawn_ = false;
    std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace crosspoint::cli
