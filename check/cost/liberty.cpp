#include "check/cost/liberty.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "designs/verilator/decoding.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check {

namespace fs = std::filesystem;

fs::path find_liberty(const fs::path& liberty) {
    constexpr const char* osu_cells = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
    std::error_code ignored;
    if (liberty.empty() && !fs::exists(osu_cells, ignored)) {
        throw std::invalid_argument(
            "this needs a cell library: give --liberty FILE, or install the OSU 0.18 µm cells (on "
            "Debian: apt install qflow-tech-osu018)");
    }
    fs::path file = liberty.empty() ? osu_cells : liberty;
    if (!fs::is_regular_file(file, ignored)) {
        throw std::invalid_argument("--liberty: there is no file " + file.string());
    }
    if (library_name(designs::decoded_text(file)).empty()) {
        throw std::invalid_argument(
            fmt::format("--liberty: {} is no Liberty file, since it has no `library (NAME) {{`",
                        file.string()));
    }
    return file;
}

std::string library_name(const std::string& liberty) {
    for (std::size_t at = liberty.find("library"); at != std::string::npos;
         at = liberty.find("library", at + 1)) {
        const std::size_t open = liberty.find_first_not_of(" \t\n", at + 7);
        const std::size_t close = liberty.find(')', open);
        if (close == std::string::npos || liberty[open] != '(') continue;
        const std::size_t brace = liberty.find_first_not_of(" \t\r\n", close + 1);
        if (brace == std::string::npos || liberty[brace] != '{') continue;
        std::string name = liberty.substr(open + 1, close - open - 1);
        std::erase(name, '"');
        return std::string{support::trimmed(name)};
    }
    return "";
}

}  // namespace crosspoint::check
