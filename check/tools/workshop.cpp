#include "check/tools/workshop.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

#include "designs/verilator/cache.hpp"
#include "support/output_file.hpp"

namespace crosspoint::check {

namespace {

namespace fs = std::filesystem;

}  // namespace

workshop::workshop() {
    std::error_code error;
    const fs::path parent = fs::temp_directory_path(error);
    std::string pattern = (error ? fs::path{"/tmp"} : fs::absolute(parent)) / "crosspoint-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::invalid_argument(
            fmt::format("cannot make the folder {}: {}. Set TMPDIR to a folder of yours", pattern,
                        std::strerror(errno)));
    }
    folder_ = pattern;
}

workshop::~workshop() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

void workshop::write(std::string_view name, std::string_view bytes) const {
    designs::write_bytes(folder_ / name, bytes);
}

std::string workshop::take(std::string_view name) const {
    std::string bytes = designs::read_bytes(folder_ / name);
    std::error_code ignored;
    fs::remove(folder_ / name, ignored);
    return bytes;
}

support::program_result workshop::run(const fs::path& tool,
                                      const std::vector<std::string>& arguments,
                                      unsigned cpu_seconds) const {
    return support::run_program(tool, arguments, folder_, cpu_seconds);
}

fs::path require_tool(const std::vector<std::string_view>& names, std::string_view title,
                      std::string_view package) {
    for (const std::string_view name : names) {
        if (auto found = support::find_program(name)) return *found;
    }
    throw std::invalid_argument(fmt::format(
        "this needs {}, which is not on PATH (on Debian: apt install {})", title, package));
}

std::string remembered(std::string_view kind, const std::string& inputs,
                       const std::function<std::string()>& make) {
    const fs::path file = designs::cache_folder() / kind / designs::fingerprint(inputs);
    // The first line tells a whole entry from a damaged one.
    std::string stored = designs::read_bytes(file);
    const std::size_t start = stored.find('\n') + 1;
    if (stored.starts_with(designs::fingerprint(std::string_view{stored}.substr(start)) + '\n')) {
        return stored.erase(0, start);
    }
    std::string made = make();
    try {
        fs::create_directories(file.parent_path());
        support::write_whole(file, designs::fingerprint(made) + '\n' + made);
    } catch (const std::runtime_error&) {
        return made;  // A cache that is full or read-only costs only time.
    }
    return made;
}

std::string last_lines(const std::string& output) {
    constexpr int most_lines = 12;
    const std::string text = '\n' + output.substr(0, output.find_last_not_of('\n') + 1);
    std::size_t start = text.size();
    for (int line = 0; line < most_lines && start > 0; ++line) start = text.rfind('\n', start - 1);
    return text.substr(start);
}

double cpu_seconds_used() {
    double seconds = 0;
    for (const auto whose : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
        rusage usage{};
        getrusage(whose, &usage);
        for (const timeval& part : {usage.ru_utime, usage.ru_stime}) {
            seconds += static_cast<double>(part.tv_sec) + 1e-6 * static_cast<double>(part.tv_usec);
        }
    }
    return seconds;
}

}  // namespace crosspoint::check
