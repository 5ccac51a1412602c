#include "explore/report/study_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>
#include <stdexcept>

#include "support/text/toml_file.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/key.hpp"

namespace crosspoint::explore {
namespace {

using json = nlohmann::ordered_json;

enum class shape { text, number, texts, keys, tables };

struct field {
    std::string name;
    shape form = shape::text;
    bool required = false;
};

// By the name of the table.
const std::map<std::string, std::vector<field>> fields_of{
    {"study", {{"title"}, {"text"}, {"section", shape::tables, true}}},
    {"section",
     {{"chapter"},
      {"title"},
      {"text"},
      {"sweep"},
      {"x"},
      {"metrics", shape::texts},
      {"where", shape::keys},
      {"claim", shape::tables},
      {"printed", shape::tables}}},
    {"claim",
     {{"text", shape::text, true},
      {"metric", shape::text, true},
      {"of"},
      {"where", shape::keys},
      {"over", shape::keys},
      {"least", shape::number},
      {"most", shape::number}}},
    {"printed",
     {{"label", shape::text, true},
      {"metric", shape::text, true},
      {"of", shape::text, true},
      {"where", shape::keys},
      {"rows", shape::keys, true},
      {"columns", shape::keys, true},
      {"values", shape::texts, true}}},
};

// A modest number, each with a value or a list of them.
bool are_keys(const toml::node& node) {
    constexpr std::size_t most_keys = 100;
    const auto is_value = [](const toml::node& item) { return item.is_value(); };
    const toml::table* const keys = node.as_table();
    if (keys == nullptr || keys->size() > most_keys) return false;
    for (const auto& [key, value] : *keys) {
        const toml::array* const list = value.as_array();
        if (list != nullptr ? !std::all_of(list->begin(), list->end(), is_value) : !is_value(value))
            return false;
    }
    return true;
}

// What it should be, or null if it is.
const char* misfit(const toml::node& node, shape form) {
    switch (form) {
        case shape::text:
            return node.is_string() ? nullptr : "text";
        case shape::number:
            return std::isfinite(node.value<double>().value_or(NAN)) ? nullptr : "a number";
        case shape::texts:
            return node.is_array() && node.is_homogeneous(toml::node_type::string)
                       ? nullptr
                       : "a list of text";
        case shape::keys:
            return are_keys(node) ? nullptr : "a table of keys, such as { load = 0.5 }";
        case shape::tables:
            break;
    }
    return node.is_array_of_tables() ? nullptr : "tables, in double brackets";
}

json plain_value(const toml::node& node) {
    std::ostringstream text;
    text << toml::json_formatter(node);
    return json::parse(text.str());
}

json read_table(const toml::table& table, const std::string& kind, const std::string& file) {
    const auto origin_of = [&](const toml::node& node) {
        return fmt::format("{}:{}", file, node.source().begin.line);
    };
    const auto refuse = [&](const toml::node& node, const std::string& problem) {
        throw std::invalid_argument(origin_of(node) + ": " + problem);
    };
    json read{{"origin", origin_of(table)}};
    std::vector<std::string> names;
    for (const field& each : fields_of.at(kind)) names.push_back(each.name);
    for (const auto& [key, node] : table) {
        if (std::count(names.begin(), names.end(), key.str()) > 0) continue;
        refuse(node, fmt::format("a {} has no {}{}", kind, support::in_quotes(key.str()),
                                 tb::suggestion(key.str(), names)));
    }
    for (const field& each : fields_of.at(kind)) {
        const toml::node* node = table.get(each.name);
        if (node == nullptr) {
            if (each.required) refuse(table, fmt::format("a {} needs `{}`", kind, each.name));
        } else if (const char* wanted = misfit(*node, each.form)) {
            refuse(*node, fmt::format("`{}` must be {}", each.name, wanted));
        } else if (each.form != shape::tables) {
            read[each.name] = plain_value(*node);
        } else {
            for (const toml::node& item : *node->as_array()) {
                read[each.name].push_back(read_table(*item.as_table(), each.name, file));
            }
        }
    }
    return read;
}

}  // namespace

json read_study(const std::filesystem::path& toml_file) {
    json study = read_table(support::read_toml_file(toml_file), "study", toml_file.string());
    study.erase("origin");
    return study;
}

}  // namespace crosspoint::explore
