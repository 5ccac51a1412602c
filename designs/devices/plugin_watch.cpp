#include "designs/devices/plugin_watch.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <tuple>
#include <utility>

namespace crosspoint::designs {
namespace {

constexpr std::array<std::pair<int, std::string_view>, 6> crashes{{
    {SIGSEGV, "crashed with a bad pointer or a stack overflow"},
    {SIGBUS, "crashed with a bus error"},
    {SIGFPE, "crashed with a division by zero"},
    {SIGILL, "crashed with an illegal instruction"},
    {SIGTRAP, "crashed with a trap"},
    {SIGABRT, "aborted, or failed an assertion"},
}};
constexpr std::size_t longest_name = 255;

std::optional<int> wanted_exit_code;
pid_t watched_process = 0;  // A thread does not pass to the child of a fork.
std::atomic<const plugin_call*> present_call = nullptr;
std::atomic<std::uint64_t> calls = 0;

// Outside a plug-in it returns, and the signal comes again to its default action.
void on_crash(int number) {
    const plugin_call* const call = present_call;
    for (const auto& [known, problem] : crashes) {
        if (call != nullptr && known == number) call->end_process(problem);
    }
    std::raise(number);
}

void on_exit() {
    if (const plugin_call* const call = present_call) call->end_process("called exit");
}

double seconds_allowed() {
    const char* const text = std::getenv("CROSSPOINT_PLUGIN_SECONDS");
    if (text == nullptr) return 10;
    char* end = nullptr;
    const double seconds = std::strtod(text, &end);
    if (*end != '\0' || !(seconds >= 0.01 && seconds <= 1e6)) {
        throw std::invalid_argument("CROSSPOINT_PLUGIN_SECONDS must be a number from 0.01 to 1e6");
    }
    return seconds;
}

// It counts its own naps, so time spent suspended or under a debugger is not held against a call.
void watch_for_hangs(double seconds, const std::string& problem) {
    constexpr int naps = 20;
    std::uint64_t seen = calls;
    for (int stuck = 0;;) {
        std::this_thread::sleep_for(std::chrono::duration<double>(seconds / naps));
        const plugin_call* const call = present_call;
        const std::uint64_t before = std::exchange(seen, calls);
        stuck = call != nullptr && before == seen ? stuck + 1 : 0;
        if (stuck == naps) call->end_process(problem);
    }
}

}  // namespace

void watch_plugins(int exit_code) {
    wanted_exit_code = exit_code;
}

void prepare_for_plugin() {
    if (!wanted_exit_code || watched_process == getpid()) return;
    const double seconds = seconds_allowed();
    watched_process = getpid();
    static std::array<char, 1 << 16> spare_stack;  // The handler of an overflow needs its own.
    const stack_t stack{.ss_sp = spare_stack.data(), .ss_flags = 0, .ss_size = spare_stack.size()};
    sigaltstack(&stack, nullptr);
    struct sigaction action {};
    action.sa_handler = on_crash;
    action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
    for (const auto& crash : crashes) sigaction(crash.first, &action, nullptr);
    std::atexit(on_exit);
    std::thread(
        watch_for_hangs, seconds,
        fmt::format("hangs: it has not returned in {} s (CROSSPOINT_PLUGIN_SECONDS)", seconds))
        .detach();
}

plugin_call::plugin_call(std::string_view file, std::string_view function, std::int64_t cycle)
    : file_(file.substr(0, longest_name)), function_(function), cycle_(cycle) {
    if (!wanted_exit_code) return;
    calls.store(calls.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    present_call.store(this, std::memory_order_release);
}

plugin_call::~plugin_call() {
    if (wanted_exit_code) present_call.store(nullptr, std::memory_order_release);
}

template <class Output>
Output plugin_call::describe(Output out, std::string_view problem) const {
    if (cycle_ != no_cycle) out = fmt::format_to(out, "in cycle {} after a reset, ", cycle_);
    return fmt::format_to(out, "{} of {} {}", function_, file_, problem);
}

void plugin_call::refuse(std::string_view problem) const {
    std::string message;
    describe(std::back_inserter(message), problem);
    throw std::invalid_argument(message);
}

void plugin_call::end_process(std::string_view problem) const {
    std::array<char, 4 * longest_name> text{};
    char* end = describe(fmt::format_to(text.data(), "crosspoint: "), problem);
    *end++ = '\n';
    std::ignore = write(STDERR_FILENO, text.data(), end - text.data());
    _exit(wanted_exit_code.value_or(EXIT_FAILURE));
}

}  // namespace crosspoint::designs
