#include "explore/report/report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "explore/report/comparison.hpp"
#include "explore/report/page.hpp"
#include "explore/report/study_file.hpp"
#include "explore/store/sweep_folder.hpp"
#include "explore/sweep/methods.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::explore {
namespace {

namespace fs = std::filesystem;

// For the distributions and heat maps of all points together, so that a browser opens it at once.
constexpr std::size_t detail_bytes = 16 << 20;

void round_for_display(json& value) {
    if (value.is_number_float()) {
        value = std::strtod(fmt::format("{:.4g}", value.get<double>()).c_str(), nullptr);
    } else if (value.is_structured()) {
        for (json& item : value) round_for_display(item);
    }
}

// Of the rows for each port, pair or path, only those that failed are shown.
void drop_passing_rows(json& result) {
    const auto fails = [](const json& metric) {
        return metric.contains("verdict") && metric["verdict"] == "fail";
    };
    for (const std::string& name : tables_by_port(result)) {
        std::erase_if(result[name].get_ref<json::array_t&>(),
                      [&](const json& row) { return std::none_of(row.begin(), row.end(), fails); });
    }
}

// Keeps the details if they fit into `allowance`, and returns the bytes that they take.
std::size_t trim(json& record, double allowance) {
    for (const char* field : {"schema", "fingerprint"}) record.erase(field);
    if (!record.contains("result")) return 0;
    json& result = record["result"];
    drop_passing_rows(result);
    std::size_t bytes = 0;
    for (const char* detail : {"distributions", "pair_means"}) {
        round_for_display(result[detail]);
        bytes += compact(result[detail]).size();
    }
    if (static_cast<double>(bytes) <= allowance) return bytes;
    result["distributions"] = result["pair_means"] = nullptr;
    record["thinned"] = true;
    return 0;
}

json load(const sweep_folder& folder, std::size_t budget, std::vector<std::string>& warnings) {
    json points = json::array();
    std::size_t used = 0;
    for (std::size_t point = 0; point < folder.size(); ++point) {
        json record = folder.read(point);
        if (record.is_null()) continue;
        // The budget is released as the points go by, so that details are kept from all over.
        const double share = static_cast<double>(point + 1) / static_cast<double>(folder.size());
        used += trim(record, share * static_cast<double>(budget) - static_cast<double>(used));
        points.push_back(std::move(record));
    }
    if (points.size() < folder.size()) {
        warnings.push_back(
            fmt::format("{} has only {} of its {} points; the same sweep command adds the rest",
                        folder.path().string(), points.size(), folder.size()));
    }
    json sweep = folder.manifest();
    sweep["points"] = std::move(points);
    return sweep;
}

// A section for each sweep.
json plain_study(const fs::path& folder) {
    std::set<std::string> names;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (sweep_folder::exists(entry.path())) names.insert(entry.path().filename().string());
    }
    if (names.empty() || sweep_folder::exists(folder)) names = {""};
    json sections = json::array();
    for (const std::string& name : names) sections.push_back({{"sweep", name}});
    return {{"section", sections}};
}

std::string page_with(json data) {
    data["release"] = CROSSPOINT_VERSION;
    std::string text;
    // Without a "<", nothing can end the script element that holds the data.
    for (const char letter : compact(data)) {
        text.append(letter == '<' ? "\\u003c" : std::string_view(&letter, 1));
    }
    constexpr std::string_view marker = "REPORT_DATA";
    std::string page(page_template());
    return page.replace(page.find(marker), marker.size(), text);
}

}  // namespace

report report_of_folder(const fs::path& folder, const fs::path& study_file) {
    report made;
    json study = study_file.empty() ? plain_study(folder) : read_study(study_file);
    json sweeps = json::object();
    for (json& section : study["section"]) sweeps[section.value("sweep", "")];
    for (const auto& [name, sweep] : sweeps.items()) {
        const sweep_folder stored(name.empty() ? folder : folder / name);
        sweep = load(stored, detail_bytes / sweeps.size(), made.warnings);
    }
    for (json& section : study["section"]) {
        compare(section, sweeps[section.value("sweep", "")]);
        for (const json& claim : section.value("claim", json::array())) {
            made.claims.push_back(
                {section.value("title", ""), claim["text"], claim["outcome"], claim["evidence"]});
        }
    }
    study["sweeps"] = std::move(sweeps);
    made.html = page_with(std::move(study));
    return made;
}

std::string report_of_result(const tb::result& outcome, std::string_view method) {
    const tb::scenario& subject = outcome.subject;
    json record{{"point", 0},
                {"keys", json::object()},
                {"command", command_line(method, subject.written())},
                {"result", tb::to_json_document(outcome)}};
    trim(record, detail_bytes);
    const json sweep{{"title", subject.has("name") ? subject.text("name") : ""},
                     {"method", method},
                     {"keys", json::object()},
                     {"together", json::array()},
                     {"size", 1},
                     {"points", json::array({record})}};
    return page_with(
        {{"section", json::array({json::object()})}, {"sweeps", json::object({{"", sweep}})}});
}

}  // namespace crosspoint::explore
