#include "explore/store/sweep_folder.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <stdexcept>

#include "explore/plan/methods.hpp"
#include "explore/store/stored_json.hpp"
#include "support/output_file.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::explore {
namespace {

namespace fs = std::filesystem;

constexpr int schema_version = 1;
constexpr const char* format_name = "crosspoint-sweep";
constexpr const char* manifest_file = "sweep.json";

void make_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) support::fail_to("create the folder", folder, error.value());
}

json manifest_of(const sweep_plan& plan, const std::string& title) {
    json keys = json::object();
    for (const axis& each : plan.axes()) keys[each.key] = each.values;
    return {{"schema", schema_version},
            {"format", format_name},
            {"release", CROSSPOINT_VERSION},
            {"fingerprint", plan.fingerprint()},
            {"title", title},
            {"method", plan.method()},
            {"keys", keys},
            {"together", plan.together()},
            {"size", plan.size()}};
}

json read_manifest(const fs::path& folder) {
    const std::string file = (folder / manifest_file).string();
    std::optional<json> stored = read_stored_json(file);
    if (!stored) {
        throw std::invalid_argument(
            fmt::format("{} holds no sweep: there is no {}", folder.string(), file));
    }
    json manifest = std::move(*stored);
    const bool ours = manifest.is_object() && manifest["schema"].is_number_unsigned() &&
                      manifest["format"] == format_name;
    if (ours && manifest["schema"] > schema_version) {
        throw std::invalid_argument(
            fmt::format("{} has format {}, and this release reads up to {}; use a newer one", file,
                        manifest["schema"].dump(), schema_version));
    }
    if (!ours || !is_whole_manifest(manifest))
        throw std::invalid_argument(file + " is damaged, or describes no sweep");
    return manifest;
}

std::string difference(const json& stored, const json& wanted) {
    for (const std::string field : {"method", "together"}) {
        if (stored[field] != wanted[field]) return '`' + field + "` differs";
    }
    for (const json* side : {&wanted, &stored}) {
        for (const auto& [key, values] : (*side)["keys"].items()) {
            if (stored["keys"].value(key, json()) != wanted["keys"].value(key, json())) {
                return '`' + key + "` differs";
            }
        }
    }
    return stored["release"] == wanted["release"]
               ? "a file that it reads has changed"
               : "another release began it, with other files or another order of points";
}

void require_same(const fs::path& folder, const json& stored, const json& wanted,
                  std::string_view advice) {
    if (stored["fingerprint"] == wanted["fingerprint"]) return;
    throw std::invalid_argument(fmt::format("{} holds a different sweep ({}); {}", folder.string(),
                                            difference(stored, wanted), advice));
}

// The manifest comes before every other file, so a file that was there without it is not ours.
fs::path claim(const fs::path& folder, const json& manifest) {
    if (folder.empty()) throw std::invalid_argument("--out needs the name of a folder");
    make_folder(folder);
    for (const char* name : {"points", "results.csv", "results.json", "report.html"}) {
        if (fs::exists(folder / name) && !sweep_folder::exists(folder)) {
            throw std::invalid_argument(fmt::format(
                "{} belongs to no sweep, and would be overwritten; choose another --out",
                (folder / name).string()));
        }
    }
    if (!sweep_folder::exists(folder)) {
        support::output_file out(folder / manifest_file);
        out.write(tb::print_json(manifest));
        out.commit_if_absent();
    }
    require_same(folder, read_manifest(folder), manifest, "choose another --out");
    make_folder(folder / "points");
    return folder;
}

std::string record_with(const sweep_plan& plan, std::size_t point, const char* field, json value) {
    const tb::settings written = plan.settings_of(point);
    json keys = json::object();
    for (const axis& each : plan.axes()) {
        const auto given = written.entries().find(each.key);
        if (given != written.entries().end()) keys[each.key] = given->second.text;
    }
    return compact({{"schema", schema_version},
                    {"fingerprint", plan.fingerprint()},
                    {"point", point},
                    {"keys", keys},
                    {"command", command_line(plan.method(), written)},
                    {field, std::move(value)}});
}

}  // namespace

sweep_folder::sweep_folder(fs::path folder)
    : path_(std::move(folder)), manifest_(std::make_shared<json>(read_manifest(path_))) {}

sweep_folder::sweep_folder(const fs::path& folder, const sweep_plan& plan, const std::string& title)
    : sweep_folder(claim(folder, manifest_of(plan, title))) {}

bool sweep_folder::exists(const fs::path& folder) {
    std::error_code ignored;
    return fs::exists(folder / manifest_file, ignored);
}

sweep_folder sweep_folder::merge(const std::vector<fs::path>& parts, const fs::path& folder) {
    const std::vector<sweep_folder> sources(parts.begin(), parts.end());
    const json& manifest = sources.at(0).manifest();
    for (const sweep_folder& source : sources) {
        require_same(source.path(), source.manifest(), manifest,
                     "it cannot be merged with " + parts.front().string());
    }
    sweep_folder merged(claim(folder, manifest));
    for (std::size_t point = 0; point < merged.size(); ++point) {
        json best = merged.read(point);
        for (const sweep_folder& source : sources) {
            if (best.contains("result")) break;
            json offered = source.read(point);
            if (offered.is_null()) continue;
            merged.store(point, compact(offered));
            best = std::move(offered);
        }
    }
    return merged;
}

std::size_t sweep_folder::size() const {
    return manifest()["size"];
}

std::optional<std::string> sweep_folder::other_release() const {
    const std::string release = manifest()["release"];
    return release == CROSSPOINT_VERSION ? std::nullopt : std::optional(release);
}

fs::path sweep_folder::file_of(std::size_t point) const {
    return path_ / "points" / fmt::format("{:05}.json", point);
}

json sweep_folder::read(std::size_t point) const {
    json record = read_stored_json(file_of(point)).value_or(json());
    if (!is_whole_record(record)) return {};
    if (record["fingerprint"] != manifest()["fingerprint"] || record["point"] != point) {
        throw std::invalid_argument(file_of(point).string() +
                                    " belongs to another sweep or point; move it away");
    }
    return record;
}

bool sweep_folder::has_result(std::size_t point) const {
    return read(point).contains("result");
}

std::vector<std::uintmax_t> sweep_folder::state() const {
    std::vector<std::uintmax_t> sizes(size());
    std::error_code missing;
    for (std::size_t point = 0; point < sizes.size(); ++point) {
        sizes[point] = fs::file_size(file_of(point), missing);
    }
    return sizes;
}

void sweep_folder::store(std::size_t point, const std::string& record) const {
    support::write_whole(file_of(point), record + '\n');
}

std::string record_of(const sweep_plan& plan, std::size_t point, const tb::result& outcome) {
    return record_with(plan, point, "result", tb::to_json_document(outcome));
}

std::string record_of_failure(const sweep_plan& plan, std::size_t point, const std::string& error) {
    return record_with(plan, point, "error", error);
}

std::vector<std::string> tables_by_port(const json& result) {
    std::vector<std::string> names;
    for (const auto& [name, rows] : result.items()) {
        if (!rows.is_array() || rows.empty() || name == "overloaded") continue;
        if (rows[0].contains("input") || rows[0].contains("output")) names.push_back(name);
    }
    return names;
}

std::string compact(const json& document) {
    return document.dump(-1, ' ', false, json::error_handler_t::replace);
}

std::string opened(const json& document) {
    std::string text = compact(document);
    text.pop_back();
    return text;
}

}  // namespace crosspoint::explore
