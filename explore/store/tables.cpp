#include "explore/store/tables.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>

#include "explore/store/files.hpp"
#include "tb/output/csv.hpp"

namespace crosspoint::explore {
namespace {

// Points differ in their keys and metrics, so the columns are gathered from all, group by group.
class csv_builder {
public:
    void add(const json& record) {
        rows_.emplace_back();
        put(identity, "point", record["point"]);
        if (record.contains("result")) {
            add_result(record["result"]);
        } else {
            put(outcome, "verdict", "error");
        }
        // As written too, for the words that stand for no value, such as "unlimited".
        for (const auto& [key, value] : record["keys"].items()) put(keys, key, value);
        put(closing, "error", record.value("error", json()));
        put(closing, "command", record["command"]);
    }

    [[nodiscard]] std::string text() const {
        std::string header;
        std::vector<std::string> lines(rows_.size());
        for (const std::vector<column>& members : columns_) {
            for (const column& each : members) {
                const char* separator = header.empty() ? "" : ",";
                header += separator + tb::csv_text(each.name);
                for (std::size_t row = 0; row < rows_.size(); ++row) {
                    lines[row] += separator + cell(rows_[row], each);
                }
            }
        }
        for (const std::string& line : lines) header += '\n' + line;
        return header.empty() ? "point\n" : header + '\n';
    }

    std::vector<sweep_tables::row> take_rows() { return std::move(rows_); }

private:
    enum group { identity, keys, outcome, metrics, figures, counts, closing, group_count };
    struct column {
        std::string name;
        bool has_text = false;
    };

    static std::string cell(const sweep_tables::row& row, const column& of) {
        const auto found = row.find(of.name);
        if (found == row.end()) return {};
        return of.has_text ? tb::csv_text(found->second) : found->second;
    }

    void put(group into, const std::string& name, const json& value) {
        std::vector<column>& members = columns_[into];
        auto known = std::find_if(members.begin(), members.end(),
                                  [&](const column& each) { return each.name == name; });
        if (known == members.end()) known = members.insert(known, {name});
        if (value.is_null()) return;
        known->has_text = known->has_text || value.is_string() || value.is_structured();
        std::string text = value.is_string() ? value.get<std::string>() : compact(value);
        if (value.is_array()) text = text.substr(1, text.size() - 2);
        rows_.back()[name] = std::move(text);
    }

    static const json& at(const json& document, const char* path) {
        static const json none;
        const json::json_pointer pointer(path);
        return document.contains(pointer) ? document[pointer] : none;
    }

    void add_metric(const std::string& name, const json& metric) {
        static constexpr std::array<std::array<const char*, 2>, 9> fields{{
            {"", "/simulated"},
            {"_stderr", "/stderr"},
            {"_ci_low", "/ci/0"},
            {"_ci_high", "/ci/1"},
            {"_oracle", "/oracle/value"},
            {"_oracle_kind", "/oracle/kind"},
            {"_accept_low", "/oracle/accept/0"},
            {"_accept_high", "/oracle/accept/1"},
            {"_verdict", "/verdict"},
        }};
        for (const auto& [suffix, path] : fields) put(metrics, name + suffix, at(metric, path));
    }

    void add_result(const json& result) {
        for (const auto& [key, value] : result["scenario"].items()) put(keys, key, value);
        put(outcome, "verdict", result["verdict"]);
        put(outcome, "stable", at(result, "/stable"));
        for (const auto& [name, metric] : result["metrics"].items()) add_metric(name, metric);
        for (const auto& [name, value] : at(result, "/figures").items()) put(figures, name, value);
        for (const auto& [name, value] : at(result, "/counts").items()) put(counts, name, value);
        for (const auto& [name, value] : at(result, "/run").items())
            put(counts, "run_" + name, value);
        put(counts, "digest", at(result, "/digest"));
    }

    std::array<std::vector<column>, group_count> columns_;
    std::vector<sweep_tables::row> rows_;
};

void drop_details(json& result) {
    for (const std::string& name : tables_by_port(result)) result.erase(name);
    for (const char* name : {"distributions", "pair_means"}) result.erase(name);
}

sweep_tables gather(const sweep_folder& folder) {
    csv_builder csv;
    std::string points;
    for (std::size_t point = 0; point < folder.size(); ++point) {
        json record = folder.read(point);
        if (record.is_null()) continue;
        csv.add(record);
        for (const char* field : {"schema", "fingerprint"}) record.erase(field);
        if (record.contains("result")) drop_details(record["result"]);
        points += (points.empty() ? "\n" : ",\n") + compact(record);
    }
    sweep_tables tables{.csv = csv.text()};
    tables.rows = csv.take_rows();
    for (const auto& [key, values] : folder.manifest()["keys"].items()) {
        if (values.size() > 1) tables.swept_keys.push_back(key);
    }
    json head = folder.manifest();
    head["complete"] = tables.rows.size() == folder.size();
    // The points follow as text, one a line, since a tree of them all would be large.
    tables.json = compact(head);
    tables.json.pop_back();
    tables.json += ",\"points\":[" + points + "\n]}\n";
    return tables;
}

}  // namespace

sweep_tables write_tables(const sweep_folder& folder) {
    while (true) {
        const std::vector<std::uintmax_t> before = folder.state();
        sweep_tables tables = gather(folder);
        write_whole(folder.path() / "results.csv", tables.csv);
        write_whole(folder.path() / "results.json", tables.json);
        const bool complete = tables.rows.size() == folder.size();
        if (folder.state() != before) continue;
        if (complete) {
            remove_drafts(folder.path());
            remove_drafts(folder.path() / "points");
        }
        return tables;
    }
}

void refresh_tables(const sweep_folder& folder) {
    if (read_whole(folder.path() / "results.json") != gather(folder).json) write_tables(folder);
}

}  // namespace crosspoint::explore
