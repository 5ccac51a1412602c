#include "cli/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <ctime>

namespace crosspoint::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> interrupted;
std::atomic<std::time_t> interrupted_at;

// `timeout` and some shells deliver one Ctrl-C twice, so a repeat at once is not a second one.
void on_interrupt(int number) {
    if (!interrupted.exchange(true)) {
        interrupted_at = std::time(nullptr);
    } else if (std::time(nullptr) - interrupted_at > 1) {
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
}

}  // namespace

const std::atomic<bool>& catch_interrupt() {
    std::signal(SIGINT, on_interrupt);
    return interrupted;
}

progress_bar::progress_bar()
    : on_terminal_(isatty(STDERR_FILENO) != 0),
      next_draw_(std::chrono::steady_clock::now() + 300ms) {}

progress_bar::~progress_bar() {
    if (drawn_) std::fputs("\r\033[K", stderr);
}

void progress_bar::show(std::string_view task, double fraction, std::string_view detail) {
    if (!on_terminal_ || std::chrono::steady_clock::now() < next_draw_) return;
    constexpr int width = 24;
    const double done = std::clamp(fraction, 0.0, 1.0);
    const std::string filled(static_cast<std::size_t>(done * width), '#');
    const std::string line =
        fmt::format("\r{} [{:.<{}}] {:3.0f}% {}\033[K", task, filled, width, 100 * done, detail);
    std::fputs(line.c_str(), stderr);
    drawn_ = true;
    next_draw_ = std::chrono::steady_clock::now() + 100ms;
}

}  // namespace crosspoint::cli
