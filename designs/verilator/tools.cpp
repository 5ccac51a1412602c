#include "designs/verilator/tools.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <optional>
#include <sstream>

#include "support/process.hpp"

namespace crosspoint::designs {

namespace fs = std::filesystem;

fs::path require_tool(const std::vector<std::string_view>& names, std::string_view title,
                      std::string_view package) {
    for (const std::string_view name : names) {
        if (auto found = support::find_program(name)) return *found;
    }
    throw std::invalid_argument(fmt::format(
        "this needs {}, which is not on PATH (on Debian: apt install {})", title, package));
}

fs::path find_verilator() {
    // `verilator` is a script that hands its arguments to `verilator_bin` through a shell.
    const auto script = support::find_program("verilator");
    const std::string beside =
        script ? fs::canonical(*script).replace_filename("verilator_bin") : "";
    return require_tool({"verilator_bin", beside}, "Verilator 5", "verilator");
}

fs::path find_compiler() {
    const char* chosen = std::getenv("CXX");
    return require_tool({chosen != nullptr ? chosen : "", "c++", "g++", "clang++"},
                        "a C++ compiler", "g++");
}

std::string identity_of(const fs::path& tool) {
    return fmt::format("{} {} {}\n", tool.string(), fs::file_size(tool),
                       fs::last_write_time(tool).time_since_epoch().count());
}

std::string errors_in(const std::string& output) {
    std::istringstream lines{output};
    std::string errors;
    bool in_error = !output.starts_with('%') && !output.starts_with('-');
    int room = 30;
    for (std::string line; room > 0 && std::getline(lines, line);) {
        if (line.starts_with('%') || line.starts_with("-Info")) {
            in_error = line.starts_with("%Error") && !line.starts_with("%Error: Exiting due to");
        }
        if (in_error) {
            errors += '\n' + line;
            --room;
        }
    }
    return errors;
}

void blame_tool(std::string_view tool, std::string_view detail, const build_draft& draft) {
    draft.require_room();
    throw std::runtime_error(
        fmt::format("{} failed, which need not be a fault of the design:{}", tool, detail));
}

}  // namespace crosspoint::designs
