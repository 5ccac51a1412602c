#include "explore/report/svg_export.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <set>
#include <stdexcept>

#include "support/output_file.hpp"
#include "support/process.hpp"
#include "support/scratch_folder.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::explore {
namespace {

namespace fs = std::filesystem;

std::string percent_encoded(std::string_view text) {
    std::string encoded;
    for (const unsigned char byte : text) {
        const bool is_plain = std::isalnum(byte) != 0 || byte == '/' || byte == '.';
        encoded +=
            is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
    }
    return encoded;
}

nlohmann::json limits_as_json(const axis_limits& limits) {
    nlohmann::json ends = nlohmann::json::object();
    if (limits.low) ends["min"] = *limits.low;
    if (limits.high) ends["max"] = *limits.high;
    return ends;
}

// What export.js leaves in the page: {charts: [{title, svg}]} or {error}.
nlohmann::json ask_page(const fs::path& page, const svg_options& options) {
    constexpr unsigned cpu_seconds = 600;
    const nlohmann::json request{
        {"chart", options.chart},
        {"against", options.against},
        {"limits", {{"x", limits_as_json(options.x)}, {"y", limits_as_json(options.y)}}}};
    const support::scratch_folder profile;
    std::vector<std::string> words{
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-dev-shm-usage",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--user-data-dir=" + profile.path().string(),
        "--dump-dom",
        fmt::format("file://{}#svg={}", percent_encoded(fs::absolute(page).string()),
                    percent_encoded(
                        request.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)))};
    if (geteuid() == 0) words.emplace_back("--no-sandbox");  // It does not start as root otherwise.
    const fs::path browser = find_browser();
    const fs::path dump = profile.path() / "page.html";
    const std::string messages =
        support::run_program(browser, words, profile.path(), cpu_seconds, dump.string()).output;
    std::ifstream dumped(dump);
    const std::string output(std::istreambuf_iterator<char>(dumped), {});
    constexpr std::string_view opening = "id=\"charts\">";
    const std::size_t start = output.find(opening);
    const std::size_t end = output.find("</pre>", start);
    nlohmann::json answer = end == std::string::npos
                                ? nlohmann::json()
                                : nlohmann::json::parse(output.substr(start + opening.size(),
                                                                      end - start - opening.size()),
                                                        nullptr, false);
    if (answer.is_object()) return answer;
    constexpr std::size_t most_shown = 1000;
    throw std::runtime_error(
        fmt::format("{} did not draw the charts. It ended with:\n{}", browser.string(),
                    messages.substr(messages.size() - std::min(messages.size(), most_shown))));
}

// The title is the user's text in part, so only its letters and digits get into the name.
std::string file_stem_for(std::string_view title, std::set<std::string>& taken) {
    constexpr std::size_t longest = 120;
    std::string stem;
    for (const unsigned char letter : support::lower_case(title.substr(0, longest))) {
        if (std::isalnum(letter) != 0) {
            stem += static_cast<char>(letter);
        } else if (!stem.empty() && stem.back() != '-') {
            stem += '-';
        }
    }
    std::string name = stem;
    for (int copy = 2; name.empty() || !taken.insert(name).second; ++copy) {
        name = fmt::format("{}-{}", stem, copy);
    }
    return name;
}

}  // namespace

fs::path find_browser() {
    const char* const chosen = std::getenv("CROSSPOINT_BROWSER");
    std::vector<std::string> names{"chromium", "chromium-browser", "google-chrome", "chrome"};
    if (chosen != nullptr) names = {chosen};
    for (const std::string& name : names) {
        if (const auto found = support::find_program(name)) return fs::absolute(*found);
    }
    throw std::invalid_argument(fmt::format(
        "--svg draws with a browser, and there is no {}; install chromium, or name one in "
        "CROSSPOINT_BROWSER, or use the SVG buttons of the report",
        fmt::join(names, " or ")));
}

std::vector<fs::path> export_svg(const fs::path& page, const fs::path& folder,
                                 const svg_options& options) {
    const nlohmann::json answer = ask_page(page, options);
    if (answer.contains("error")) throw std::invalid_argument(answer["error"].get<std::string>());
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) support::fail_to("create the folder", folder, error.value());
    std::vector<fs::path> files;
    std::set<std::string> taken;
    for (const nlohmann::json& chart : answer.at("charts")) {
        files.push_back(folder /
                        (file_stem_for(chart.at("title").get<std::string>(), taken) + ".svg"));
        support::write_whole(files.back(), chart.at("svg").get<std::string>());
    }
    return files;
}

}  // namespace crosspoint::explore
