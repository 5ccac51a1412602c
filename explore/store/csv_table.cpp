#include "explore/store/csv_table.hpp"

#include <nlohmann/json.hpp>

#include <utility>

#include "support/text/csv_text.hpp"

namespace crosspoint::explore {
namespace {

const json none;

const json& field_of(const json& document, const char* name) {
    const auto found = document.find(name);
    return found == document.end() ? none : *found;
}

const json& end_of(const json& range, std::size_t index) {
    return range.is_array() && index < range.size() ? range[index] : none;
}

}  // namespace

sweep_summary::row csv_table::cells_of(const json& record) {
    put(identity, "point", record["point"]);
    if (record.contains("result")) {
        add_result(record["result"]);
    } else {
        put(outcome, "verdict", "error");
    }
    if (record.contains("cost")) {
        for (const char* name : {"area", "cells", "flip_flops", "period_ns", "library"}) {
            put(costs, name, field_of(record["cost"], name));
        }
    }
    // As written too, for the words that stand for no value, such as "unlimited".
    for (const auto& [key, value] : record["keys"].items()) put(keys, key, value);
    put(closing, "error", field_of(record, "error"));
    put(closing, "command", record["command"]);
    return std::exchange(row_, {});
}

std::string csv_table::header() const {
    std::string text;
    for (const column_group& each : groups_) {
        for (const std::string& name : each.names) text += ',' + support::csv_text(name);
    }
    return (text.empty() ? "point" : text.substr(1)) + '\n';
}

std::string csv_table::line(const sweep_summary::row& cells) const {
    std::string text;
    for (const column_group& each : groups_) {
        for (const std::string& name : each.names) {
            text += ',';
            const auto found = cells.find(name);
            if (found == cells.end()) continue;
            text += each.has_text.at(name) ? support::csv_text(found->second) : found->second;
        }
    }
    return text.substr(1) + '\n';
}

void csv_table::put(group into, const std::string& name, const json& value) {
    const auto [column, is_new] = groups_[into].has_text.try_emplace(name, false);
    if (is_new) groups_[into].names.push_back(name);
    if (value.is_null()) return;
    column->second = column->second || value.is_string() || value.is_structured();
    std::string text = value.is_string() ? value.get<std::string>() : compact(value);
    if (value.is_array()) text = text.substr(1, text.size() - 2);
    row_[name] = std::move(text);
}

void csv_table::add_metric(const std::string& name, const json& metric) {
    const json& oracle = field_of(metric, "oracle");
    put(metrics, name, field_of(metric, "simulated"));
    put(metrics, name + "_stderr", field_of(metric, "stderr"));
    put(metrics, name + "_ci_low", end_of(field_of(metric, "ci"), 0));
    put(metrics, name + "_ci_high", end_of(field_of(metric, "ci"), 1));
    put(metrics, name + "_oracle", field_of(oracle, "value"));
    put(metrics, name + "_oracle_kind", field_of(oracle, "kind"));
    put(metrics, name + "_accept_low", end_of(field_of(oracle, "accept"), 0));
    put(metrics, name + "_accept_high", end_of(field_of(oracle, "accept"), 1));
    put(metrics, name + "_verdict", field_of(metric, "verdict"));
}

void csv_table::add_basis(const json& result) {
    std::string names;
    for (const json& name : field_of(result, "confirmed")) {
        if (name.is_string()) names += (names.empty() ? "" : " ") + name.get<std::string>();
    }
    put(grounds, "basis", result["basis"]);
    put(grounds, "confirmed", names);
}

void csv_table::add_result(const json& result) {
    const auto put_all = [&](group into, const char* field, const std::string& prefix = {}) {
        for (const auto& [name, value] : field_of(result, field).items())
            put(into, prefix + name, value);
    };
    put_all(keys, "scenario");
    put(outcome, "verdict", result["verdict"]);
    put(outcome, "stable", field_of(result, "stable"));
    if (result.contains("basis")) add_basis(result);
    for (const auto& [name, metric] : result["metrics"].items()) add_metric(name, metric);
    put_all(figures, "figures");
    put_all(figures, "units", "units_");
    put_all(counts, "counts");
    put_all(counts, "run", "run_");
    put(counts, "digest", field_of(result, "digest"));
}

}  // namespace crosspoint::explore
