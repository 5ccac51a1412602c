#include "explore/store/tables.hpp"

#include <nlohmann/json.hpp>

#include <fstream>
#include <functional>
#include <utility>

#include "explore/store/csv_table.hpp"
#include "support/output_file.hpp"
#include "tb/verdict/basis.hpp"

namespace crosspoint::explore {
namespace {

using text_sink = std::function<void(const std::string&)>;

void drop_details(json& record) {
    for (const char* field : {"schema", "fingerprint"}) record.erase(field);
    if (!record.contains("result")) return;
    json& result = record["result"];
    for (const std::string& name : tables_by_port(result)) result.erase(name);
    for (const char* name : {"distributions", "pair_means", "timelines"}) result.erase(name);
}

// From the fields that every release has stored: the verdicts, and the oracles' kinds and values.
std::vector<tb::metric> judged_metrics(const json& record) {
    std::vector<tb::metric> metrics;
    if (!record.contains("result")) return metrics;
    for (const auto& [name, stored] : record["result"]["metrics"].items()) {
        tb::metric& each = metrics.emplace_back(tb::metric{name});
        if (stored.value("verdict", json()) == "pass") each.outcome = tb::verdict::pass;
        const json oracle = stored.value("oracle", json());
        if (!oracle.is_object() || !oracle.value("value", json()).is_number()) continue;
        using enum tb::oracle_kind;
        for (const auto kind : {exact, upper_bound, lower_bound, approximate, reference}) {
            if (oracle.value("kind", json()) != json(to_string(kind))) continue;
            each.expected = tb::oracle{oracle["value"].get<double>(), kind};
        }
    }
    return metrics;
}

void count(sweep_summary& summary, sweep_summary::row cells, const json& record) {
    const std::vector<tb::metric> metrics = judged_metrics(record);
    for (const tb::metric& each : metrics) summary.confirmed[each.name] += each.is_confirmed();
    cells["basis"] =
        tb::basis_of(cells["verdict"] == "pass" ? tb::verdict::pass : tb::verdict::unchecked,
                     cells["stable"] == "false", metrics);
    const bool solved = !cells.contains("digest") && cells.contains("throughput_oracle");
    const std::string verdict = solved ? "solved" : cells["verdict"];
    if (++summary.verdicts[verdict] <= sweep_summary::most_errors && verdict == "error") {
        summary.first_errors.push_back(cells);
    }
    if (++summary.stored <= sweep_summary::most_rows)
        summary.first_rows.push_back(std::move(cells));
}

// The head of each table depends on all points, so they first go to a nameless file, one a line.
class gathered_points {
public:
    explicit gathered_points(const sweep_folder& folder) : folder_(folder) {
        const std::filesystem::path name = support::draft_in(folder.path());
        spool_.open(name, std::ios::in | std::ios::out | std::ios::trunc);
        require_spool("write");
        unlink(name.c_str());
        for (std::size_t point = 0; point < folder.size(); ++point) {
            json record = folder.read(point);
            if (record.is_null()) continue;
            count(summary_, csv_.cells_of(record), record);
            drop_details(record);
            spool_ << compact(record) << '\n';
            require_spool("write");
        }
        spool_.flush();
        require_spool("write");
        for (const auto& [key, values] : folder.manifest()["keys"].items()) {
            if (values.size() > 1) summary_.swept_keys.push_back(key);
        }
    }

    [[nodiscard]] const sweep_summary& summary() const { return summary_; }
    [[nodiscard]] bool is_complete() const { return summary_.stored == folder_.size(); }

    void print_csv(const text_sink& print) {
        print(csv_.header());
        replay(
            [&](const std::string& point) { print(csv_.line(csv_.cells_of(json::parse(point)))); });
    }

    void print_json(const text_sink& print) {
        json head = folder_.manifest();
        head["complete"] = is_complete();
        print(opened(head) + ",\"points\":[");
        const char* separator = "\n";
        replay([&](const std::string& point) { print(std::exchange(separator, ",\n") + point); });
        print("\n]}\n");
    }

private:
    void require_spool(std::string_view action) const {
        if (!spool_) support::fail_to(action, folder_.path() / json_table_file, errno);
    }

    void replay(const text_sink& visit) {
        spool_.seekg(0);
        std::string point;
        for (std::size_t left = summary_.stored; left > 0; --left) {
            std::getline(spool_, point);
            require_spool("read");
            visit(point);
        }
    }

    const sweep_folder& folder_;
    std::fstream spool_;
    csv_table csv_;
    sweep_summary summary_;
};

}  // namespace

sweep_summary write_tables(const sweep_folder& folder) {
    while (true) {
        const std::vector<std::uintmax_t> before = folder.state();
        gathered_points points(folder);
        support::output_file as_csv(folder.path() / csv_table_file);
        support::output_file as_json(folder.path() / json_table_file);
        points.print_csv([&](const std::string& text) { as_csv.write(text); });
        points.print_json([&](const std::string& text) { as_json.write(text); });
        as_csv.commit();
        as_json.commit();
        if (folder.state() != before) continue;
        if (points.is_complete()) {
            support::remove_drafts(folder.path());
            support::remove_drafts(folder.path() / "points");
        }
        return points.summary();
    }
}

void refresh_tables(const sweep_folder& folder) {
    std::ifstream stored(folder.path() / json_table_file);
    bool same = true;
    gathered_points(folder).print_json([&](const std::string& text) {
        std::string found(text.size(), '\0');
        same = same && stored.read(found.data(), std::ssize(found)) && found == text;
    });
    if (!same || stored.peek() != EOF) write_tables(folder);
}

}  // namespace crosspoint::explore
