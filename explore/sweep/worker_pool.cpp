#include "explore/sweep/worker_pool.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <new>
#include <stdexcept>

namespace crosspoint::explore {
namespace {

constexpr int task_threw = 2;

[[noreturn]] void work_and_exit(pid_t parent, const support::descriptor& pipe,
                                const std::function<std::string()>& work) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(1);
    std::signal(SIGINT, SIG_IGN);  // Ctrl-C is for the parent, which then ends its workers.
    std::string text;
    int status = task_threw;
    try {
        text = work();
        status = 0;
    } catch (const std::bad_alloc&) {
        text = "out of memory";
    } catch (const std::exception& problem) {
        text = problem.what();
    }
    _exit(pipe.write_all(text) ? status : 1);
}

int wait_for(pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}

worker_pool::outcome outcome_of(std::size_t task, int status, std::string text) {
    if (WIFSIGNALED(status)) {
        text = fmt::format("the worker was ended by a signal ({})", strsignal(WTERMSIG(status)));
    } else if (status != 0 && (WEXITSTATUS(status) != task_threw || text.empty())) {
        text = fmt::format("the worker exited with {}", WEXITSTATUS(status));
    }
    return {task, status == 0, std::move(text)};
}

[[noreturn]] void cannot_start() {
    throw std::runtime_error(
        fmt::format("cannot start a worker: {}; try fewer --jobs", std::strerror(errno)));
}

}  // namespace

worker_pool::~worker_pool() {
    for (const worker& each : workers_) kill(each.process, SIGKILL);
    for (const worker& each : workers_) wait_for(each.process);
}

void worker_pool::start(std::size_t task, const std::function<std::string()>& work) {
    std::signal(SIGCHLD, SIG_DFL);  // If it came ignored, exit statuses would be discarded.
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) cannot_start();
    support::descriptor from_worker(ends[0]);
    const support::descriptor to_parent(ends[1]);
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process < 0) cannot_start();
    if (process == 0) work_and_exit(parent, to_parent, work);
    workers_.push_back({task, process, std::move(from_worker)});
}

std::vector<worker_pool::outcome> worker_pool::wait(std::chrono::milliseconds at_most) {
    std::vector<pollfd> pipes;
    pipes.reserve(workers_.size());
    for (const worker& each : workers_) pipes.push_back({each.pipe.number(), POLLIN, 0});
    std::vector<outcome> ended;
    if (poll(pipes.data(), pipes.size(), static_cast<int>(at_most.count())) <= 0) return ended;
    for (std::size_t index = pipes.size(); index-- > 0;) {
        worker& each = workers_[index];
        if (pipes[index].revents == 0 || each.pipe.read_some(each.text) > 0) continue;
        ended.push_back(outcome_of(each.task, wait_for(each.process), std::move(each.text)));
        workers_.erase(workers_.begin() + static_cast<std::ptrdiff_t>(index));
    }
    return ended;
}

unsigned usable_cores() {
    cpu_set_t allowed;
    const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
    return static_cast<unsigned>(known ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN));
}

}  // namespace crosspoint::explore
