#include "check/tools/workshop.hpp"

#include <sys/resource.h>

#include "designs/verilator/cache.hpp"

namespace crosspoint::check {

namespace {

namespace fs = std::filesystem;

}  // namespace

void workshop::write(std::string_view name, std::string_view bytes) const {
    designs::write_bytes(folder() / name, bytes);
}

std::string workshop::take(std::string_view name) const {
    std::string bytes = designs::read_bytes(folder() / name);
    std::error_code ignored;
    fs::remove(folder() / name, ignored);
    return bytes;
}

support::program_result workshop::run(const fs::path& tool,
                                      const std::vector<std::string>& arguments,
                                      unsigned cpu_seconds) const {
    return support::run_program(tool, arguments, folder(), cpu_seconds);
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
