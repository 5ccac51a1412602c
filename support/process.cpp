// Boost.Process 1.74 would not shorten this file: it has no limit on CPU time, so the work between
// fork and exec would stay ours, and its search of PATH needs the compiled Boost.Filesystem. It
// also takes four times as long to compile.
#include "support/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <system_error>
#include <tuple>

#include "support/descriptor.hpp"

namespace crosspoint::support {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_output_bytes = 4U << 20;

bool is_executable(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

void limit_resources(unsigned cpu_seconds) {
    const rlimit cpu{cpu_seconds, rlim_t{cpu_seconds} + 1};
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CPU, &cpu);
    setrlimit(RLIMIT_CORE, &no_core);
    // Verilator recurses deeply, and its own wrapper script lifts this limit too.
    rlimit stack{};
    getrlimit(RLIMIT_STACK, &stack);
    stack.rlim_cur = stack.rlim_max;
    setrlimit(RLIMIT_STACK, &stack);
}

// Runs between fork and exec, so it may not allocate.
[[noreturn]] void become(char* const* argv, const char* folder, const descriptor& output,
                         const char* output_file) {
    // A prover may have hours to go when we are killed.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(output.number(), STDOUT_FILENO);
    dup2(output.number(), STDERR_FILENO);
    // A tool that falls back to its prompt must not wait for, or use up, the user's input.
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    const auto redirect = [&] {
        return dup2(open(output_file, O_WRONLY | O_CREAT | O_TRUNC, 0666), STDOUT_FILENO) >= 0;
    };
    if (chdir(folder) == 0 && (*output_file == '\0' || redirect())) execv(argv[0], argv);
    for (const char* part : {"cannot start ", static_cast<const char*>(argv[0]), "\n"}) {
        std::ignore = output.write_all(part);
    }
    _exit(127);
}

std::string read_to_end(const descriptor& pipe) {
    std::string text;
    while (pipe.read_some(text) > 0) text.resize(std::min(text.size(), most_output_bytes));
    return text;
}

}  // namespace

std::optional<fs::path> find_program(std::string_view name) {
    if (name.find('/') != std::string_view::npos) {
        return is_executable(name) ? std::optional{fs::absolute(name)} : std::nullopt;
    }
    const char* path = std::getenv("PATH");
    std::istringstream folders{path != nullptr ? path : "/usr/local/bin:/usr/bin"};
    for (std::string folder; std::getline(folders, folder, ':');) {
        const fs::path candidate = fs::path{folder} / name;
        if (is_executable(candidate)) return fs::absolute(candidate);
    }
    return std::nullopt;
}

program_result run_program(const fs::path& program, const std::vector<std::string>& arguments,
                           const fs::path& folder, unsigned cpu_seconds,
                           const std::string& output_file) {
    std::vector<std::string> words{program.string()};
    words.insert(words.end(), arguments.begin(), arguments.end());
    std::vector<char*> argv(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

    std::array<int, 2> ends{-1, -1};
    const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    const descriptor from_child{ends[0]};
    if (const descriptor to_parent{ends[1]}; child < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start " + words[0]);
    } else if (child == 0) {
        limit_resources(cpu_seconds);
        become(argv.data(), folder.c_str(), to_parent, output_file.c_str());
    }
    program_result result{.output = read_to_end(from_child)};

    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    result.succeeded = WIFEXITED(status) && WEXITSTATUS(status) == 0;
    if (WIFSIGNALED(status)) {
        result.output += WTERMSIG(status) == SIGXCPU
                             ? fmt::format("%Error: no end after {} s of CPU time\n", cpu_seconds)
                             : fmt::format("%Error: killed by signal {}\n", WTERMSIG(status));
    }
    return result;
}

}  // namespace crosspoint::support
