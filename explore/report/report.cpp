#include "explore/report/report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "explore/plan/methods.hpp"
#include "explore/report/comparison.hpp"
#include "explore/report/page.hpp"
#include "explore/report/study_file.hpp"
#include "explore/store/sweep_folder.hpp"
#include "support/output_file.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::explore {
namespace {

namespace fs = std::filesystem;

// For the distributions and heat maps of all points together, so that a browser opens it at once.
constexpr std::size_t detail_bytes = 16 << 20;
constexpr std::size_t most_points_at_ease = 20'000;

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

// As [mean, peak] for each port, since the rows themselves are dropped.
void gather_occupancy(json& result) {
    for (const char* side : {"inputs", "outputs"}) {
        for (const json& row : result.value(side, json::array())) {
            if (!row.contains("figures") || !row["figures"].contains("queue_max")) continue;
            result["occupancy"][side].push_back(json::array(
                {row["figures"].value("queue_mean", json()), row["figures"]["queue_max"]}));
        }
    }
}

// Keeps the details if they fit into `allowance`, and returns the bytes that they take.
std::size_t trim(json& record, double allowance) {
    for (const char* field : {"schema", "fingerprint"}) record.erase(field);
    if (!record.contains("result")) return 0;
    json& result = record["result"];
    gather_occupancy(result);
    drop_passing_rows(result);
    std::size_t bytes = 0;
    for (const char* detail : {"timelines", "occupancy", "distributions", "pair_means"}) {
        if (static_cast<double>(bytes) > allowance) break;
        // Counts of cells are shown whole.
        const std::string_view name = detail;
        if (name != "timelines" && name != "occupancy") round_for_display(result[detail]);
        bytes += compact(result[detail]).size();
    }
    if (static_cast<double>(bytes) <= allowance) return bytes;
    result["timelines"] = result["occupancy"] = result["distributions"] = result["pair_means"] =
        nullptr;
    record["thinned"] = true;
    return 0;
}

// The page around its data, which go in piece by piece, since a tree of all points would be large.
class page_file {
public:
    explicit page_file(const fs::path& file) : out_(file) {
        out_.write(page_template().substr(0, page_template().find(marker)));
    }

    // Without a "<", nothing can end the script element that holds the data.
    void add(std::string_view data) {
        for (std::size_t at = data.find('<'); at != std::string_view::npos; at = data.find('<')) {
            out_.write(data.substr(0, at));
            out_.write("\\u003c");
            data.remove_prefix(at + 1);
        }
        out_.write(data);
    }

    void commit() {
        out_.write(page_template().substr(page_template().find(marker) + marker.size()));
        out_.commit();
    }

private:
    static constexpr std::string_view marker = "REPORT_DATA";
    support::output_file out_;
};

// Returns how many points it has.
std::size_t add_sweep(page_file& page, const sweep_folder& folder, std::size_t budget) {
    page.add(opened(folder.manifest()) + ",\"points\":[");
    std::size_t stored = 0;
    std::size_t used = 0;
    for (std::size_t point = 0; point < folder.size(); ++point) {
        json record = folder.read(point);
        if (record.is_null()) continue;
        // The budget is released as the points go by, so that details are kept from all over.
        const double share = static_cast<double>(point + 1) / static_cast<double>(folder.size());
        used += trim(record, share * static_cast<double>(budget) - static_cast<double>(used));
        page.add((stored++ == 0 ? "" : ",") + compact(record));
    }
    page.add("]}");
    return stored;
}

// Returns the warnings.
std::vector<std::string> add_sweeps(page_file& page,
                                    const std::map<std::string, sweep_folder>& sweeps) {
    std::vector<std::string> warnings;
    std::size_t points = 0;
    const char* separator = "{";
    for (const auto& [name, folder] : sweeps) {
        page.add(std::exchange(separator, ",") + compact(name) + ':');
        const std::size_t stored = add_sweep(page, folder, detail_bytes / sweeps.size());
        points += stored;
        if (stored == folder.size()) continue;
        warnings.push_back(
            fmt::format("{} has only {} of its {} points; the same sweep command adds the rest",
                        folder.path().string(), stored, folder.size()));
    }
    page.add("}");
    if (points > most_points_at_ease) {
        warnings.push_back(fmt::format(
            "a browser may be slow to draw {} points; results.csv has their figures", points));
    }
    return warnings;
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

}  // namespace

report write_report(const fs::path& file, const fs::path& folder, const fs::path& study_file) {
    report made;
    json study = study_file.empty() ? plain_study(folder) : read_study(study_file);
    std::map<std::string, sweep_folder> sweeps;
    for (json& section : study["section"]) {
        const std::string name = section.value("sweep", "");
        compare(section,
                sweeps.try_emplace(name, name.empty() ? folder : folder / name).first->second);
        for (const json& claim : section.value("claim", json::array())) {
            made.claims.push_back(
                {section.value("title", ""), claim["text"], claim["outcome"], claim["evidence"]});
        }
    }
    study["release"] = CROSSPOINT_VERSION;
    page_file page(file);
    page.add(opened(study) + ",\"sweeps\":");
    made.warnings = add_sweeps(page, sweeps);
    page.add("}");
    page.commit();
    return made;
}

void write_report(const fs::path& file, const tb::result& outcome, std::string_view method) {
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
    page_file page(file);
    page.add(compact({{"section", json::array({json::object()})},
                      {"sweeps", json::object({{"", sweep}})},
                      {"release", CROSSPOINT_VERSION}}));
    page.commit();
}

}  // namespace crosspoint::explore
