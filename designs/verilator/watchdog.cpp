#include "designs/verilator/watchdog.hpp"

#include <link.h>
#include <pthread.h>
#include <ucontext.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csetjmp>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <mutex>
#include <utility>

namespace crosspoint::designs {
namespace {

constexpr long tick_ns = 50'000'000;
constexpr unsigned ticks_to_hang = 40;
/// A loop that is hardly ever in the design's own code is left all the same, in the end.
constexpr unsigned ticks_to_lose_patience = 10 * ticks_to_hang;

struct code_range {
    std::atomic<std::uintptr_t> first, end;
};
/// The latest designs that were loaded.
std::array<code_range, 256> design_code;
std::atomic<std::size_t> designs_loaded = 0;

struct thread_watch {
    sigjmp_buf way_out;
    timer_t timer;
    bool has_timer;
    volatile std::sig_atomic_t is_ticking, is_in_call;
    volatile std::uint64_t calls;
    std::uint64_t calls_at_last_tick;
    unsigned ticks_in_this_call;
};
thread_local thread_watch this_thread{};

bool is_design_code(std::uintptr_t address) {
    for (const code_range& each : design_code) {
        if (each.first <= address && address < each.end) return true;
    }
    return false;
}

bool may_leave([[maybe_unused]] const ucontext_t& interrupted) {
#if defined(__x86_64__)
    return is_design_code(static_cast<std::uintptr_t>(interrupted.uc_mcontext.gregs[REG_RIP]));
#elif defined(__aarch64__)
    return is_design_code(interrupted.uc_mcontext.pc);
#else
    return true;
#endif
}

void set_ticks(long nanoseconds) {
    const itimerspec period{{0, nanoseconds}, {0, nanoseconds}};
    timer_settime(this_thread.timer, 0, &period, nullptr);
    this_thread.is_ticking = nanoseconds != 0 ? 1 : 0;
}

void on_tick(int /*signal*/, siginfo_t* /*about*/, void* context) {
    thread_watch& watch = this_thread;
    const std::uint64_t calls = watch.calls;
    if (std::exchange(watch.calls_at_last_tick, calls) != calls) {
        watch.ticks_in_this_call = 0;
    } else if (watch.is_in_call == 0) {
        set_ticks(0);  // The thread has turned to other work.
    } else if (++watch.ticks_in_this_call >= ticks_to_hang &&
               (may_leave(*static_cast<ucontext_t*>(context)) ||
                watch.ticks_in_this_call >= ticks_to_lose_patience)) {
        siglongjmp(watch.way_out, 1);
    }
}

struct timer_owner {
    ~timer_owner() {
        if (std::exchange(this_thread.has_timer, false)) timer_delete(this_thread.timer);
    }
};

void start_ticking() {
    const int number = SIGRTMAX - 3;
    static std::once_flag installed;
    std::call_once(installed, [&] {
        struct sigaction action {};
        action.sa_sigaction = on_tick;
        // The jump restores no signal mask, so the handler must not change it.
        action.sa_flags = SA_SIGINFO | SA_RESTART | SA_NODEFER;
        sigaction(number, &action, nullptr);
        // Timers do not pass to the child of a fork.
        pthread_atfork(nullptr, nullptr, [] { this_thread = {}; });
    });
    if (!this_thread.has_timer) {
        thread_local const timer_owner owner;
        sigevent event{};
        event.sigev_notify = SIGEV_THREAD_ID;
        event.sigev_signo = number;
        event._sigev_un._tid = gettid();
        this_thread.has_timer =
            timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &this_thread.timer) == 0;
    }
    if (this_thread.has_timer) set_ticks(tick_ns);
    this_thread.is_ticking = 1;
}

int note_segment(dl_phdr_info* object, std::size_t /*size*/, void* wanted) {
    const std::uintptr_t address = *static_cast<std::uintptr_t*>(wanted);
    for (int i = 0; i < object->dlpi_phnum; ++i) {
        const auto& segment = object->dlpi_phdr[i];
        const std::uintptr_t first = object->dlpi_addr + segment.p_vaddr;
        if (segment.p_type != PT_LOAD || address - first >= segment.p_memsz) continue;
        code_range& range = design_code[designs_loaded++ % design_code.size()];
        range.end = 0;
        range.first = first;
        range.end = first + segment.p_memsz;
        return 1;
    }
    return 0;
}

}  // namespace

void watch_code_of(const void* function) {
    auto address = reinterpret_cast<std::uintptr_t>(function);
    if (!is_design_code(address)) dl_iterate_phdr(note_segment, &address);
}

const char* watched_call(const char* (*evaluate)(void*), void* instance) {
    this_thread.calls = this_thread.calls + 1;
    if (this_thread.is_ticking == 0) start_ticking();
    if (sigsetjmp(this_thread.way_out, 0) != 0) {
        this_thread.is_in_call = 0;
        return "hangs: a loop has run for 2 s of CPU time within one cycle";
    }
    this_thread.is_in_call = 1;
    const char* const reason = evaluate(instance);
    this_thread.is_in_call = 0;
    return reason;
}

}  // namespace crosspoint::designs
