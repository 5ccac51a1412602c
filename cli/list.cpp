#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "rtl_models/schedulers/registry.hpp"
#include "support/text/csv_text.hpp"
#include "tb/output/json.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tb/scenario/kinds.hpp"

namespace crosspoint::cli {
namespace {

struct section {
    std::string name;
    text_row columns;
    std::vector<text_row> rows{};
};

std::vector<section> sections() {
    section fabrics{"fabrics", {"name", "summary"}};
    section schedulers{"schedulers", {"name", "summary"}};
    section traffic{"traffic", {"name", "summary"}};
    section oracles{"oracles", {"fabric", "kind", "covers"}};
    for (const tb::fabric_kind& kind : tb::fabric_kinds()) {
        fabrics.rows.push_back({kind.name, kind.summary});
        for (const tb::oracle_summary& each : kind.oracles) {
            oracles.rows.push_back({kind.name, std::string(to_string(each.kind)), each.covers});
        }
    }
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        schedulers.rows.push_back({std::string(kind.name), std::string(kind.summary)});
    }
    for (const tb::traffic_kind& kind : tb::traffic_kinds())
        traffic.rows.push_back({kind.name, kind.summary});
    return {fabrics, schedulers, traffic, oracles};
}

section keys() {
    section all{"keys", {"name", "help", "values", "unit", "default", "applies"}};
    for (const std::string& name : tb::key_names()) {
        const tb::key_description key = tb::describe_key(name);
        all.rows.push_back({key.name, key.help, key.values, key.unit, key.fallback, key.applies});
    }
    return all;
}

std::string as_json() {
    nlohmann::ordered_json document{{"schema", 1}};
    std::vector<section> all = sections();
    all.push_back(keys());
    for (const section& each : all) {
        for (const text_row& row : each.rows) {
            auto& fields = document[each.name].emplace_back();
            for (std::size_t column = 0; column < row.size(); ++column) {
                fields[each.columns[column]] = row[column];
            }
        }
    }
    return tb::print_json(document);
}

std::string as_csv() {
    std::string text = "section,name,summary\n";
    for (const section& each : sections()) {
        for (const text_row& row : each.rows) {
            text += fmt::format(
                "{},{},{}\n", each.name, row.front(),
                support::csv_text(fmt::to_string(fmt::join(row.begin() + 1, row.end(), ": "))));
        }
    }
    return text;
}

std::string as_table() {
    std::string text;
    for (const section& each : sections())
        text += each.name + '\n' + in_columns(each.rows, "  ") + '\n';
    return text + "`crosspoint run --help` describes the scenario keys.\n";
}

exit_code list(const arguments& given) {
    const std::string format = given.text("format");
    write_output(format == "json" ? as_json() : format == "csv" ? as_csv() : as_table());
    return nothing_failed;
}

}  // namespace

command list_command() {
    return {.name = "list",
            .summary = "Fabrics, schedulers, traffic and oracles",
            .options = {format_option()},
            .examples = {"list"},
            .action = list};
}

}  // namespace crosspoint::cli
