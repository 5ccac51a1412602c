#include "cli/sweep_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "cli/columns.hpp"
#include "tb/output/metric_units.hpp"

namespace crosspoint::cli {
namespace {

using row = explore::sweep_summary::row;

std::string cell(const row& point, const std::string& column) {
    const auto found = point.find(column);
    return found == point.end() ? "" : found->second;
}

double number_in_cell(const row& point, const std::string& column) {
    return std::strtod(cell(point, column).c_str(), nullptr);
}

std::string estimate_of(const row& point, const std::string& metric) {
    const auto number = [&](const char* suffix) { return number_in_cell(point, metric + suffix); };
    if (!point.contains(metric)) return "-";
    if (number("") == 0 && number("_ci_high") > 0)
        return fmt::format("< {:.2g}", number("_ci_high"));
    const double half = (number("_ci_high") - number("_ci_low")) / 2;
    if (half <= 0.3 * number("")) return fmt::format("{:.4g} ± {:.2g}", number(""), half);
    return fmt::format("{:.2g} to {:.2g}", number("_ci_low"), number("_ci_high"));  // Lopsided.
}

constexpr const char* unsettled_mark = " ?";

bool is_unsettled(const row& point, const std::string& metric) {
    return point.contains(metric) && cell(point, metric + "_verdict") == "inconclusive";
}

std::string theory_of(const row& point, const std::string& metric) {
    const std::string kind = cell(point, metric + "_oracle_kind");
    if (kind.empty()) return "-";
    const char* sign = kind == "exact"         ? ""
                       : kind == "approximate" ? "~"
                       : kind == "reference"   ? "ref "
                       : kind == "lower-bound" ? ">="
                                               : "<=";
    return fmt::format("{}{:.4g}", sign, number_in_cell(point, metric + "_oracle"));
}

// Of the simulation, or else of the oracle; "-" without a line rate.
std::string physical_value_of(const row& point, const std::string& metric) {
    const auto number = [&](const std::string& column) { return number_in_cell(point, column); };
    const std::string column = point.contains("digest") ? metric : metric + "_oracle";
    if (!point.contains("units_slot_seconds") || !point.contains(column)) return "-";
    const std::string text = tb::physical_text(
        metric, number(column),
        tb::physical_units{number("units_slot_seconds"), number("units_cell_bytes"),
                           number("units_line_rate")});
    return text.empty() ? "-" : text;
}

std::string verdict_cell_of(const row& point) {
    const bool solved = !point.contains("digest") && !point.contains("error");
    if (solved) return cell(point, "stable") == "false" ? "overloaded" : "-";
    const std::string basis = cell(point, "basis");
    return cell(point, "verdict") + (basis.empty() ? "" : " (" + basis + ')');
}

std::string unit_legend(const std::vector<row>& rows) {
    const auto is_unslotted = [](const row& point) { return point.contains("planes"); };
    const char* const in_slots = "cells a slot, and delay in slots";
    const char* const in_transfers = "packets a mean transfer time, and delay in those times";
    const auto unslotted =
        static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), is_unslotted));
    return fmt::format(
        "Throughput is for each input, in {}{}.\n",
        unslotted == rows.size() ? in_transfers : in_slots,
        unslotted % rows.size() == 0 ? "" : std::string("; unslotted, in ") + in_transfers);
}

}  // namespace

std::string to_table(const explore::sweep_summary& summary) {
    const std::vector<row>& rows = summary.first_rows;
    if (rows.empty()) return "";
    std::vector<text_row> lines(rows.size() + 1);
    const auto add_column = [&](const std::string& heading, const auto& text_of) {
        const auto is_blank = [&](const row& point) { return text_of(point) == "-"; };
        if (std::all_of(rows.begin(), rows.end(), is_blank)) return;
        lines[0].push_back(heading);
        for (std::size_t line = 1; line < lines.size(); ++line) {
            lines[line].push_back(printable(text_of(rows[line - 1])));
        }
    };
    for (const std::string& key : summary.swept_keys) {
        add_column(key,
                   [&](const row& point) { return point.contains(key) ? cell(point, key) : "-"; });
    }
    bool has_unsettled = false;
    for (const std::string metric : {"throughput", "delay", "loss"}) {
        const std::size_t before = lines[0].size();
        add_column(metric, [&](const row& point) {
            const bool unsettled = is_unsettled(point, metric);
            has_unsettled = has_unsettled || unsettled;
            return estimate_of(point, metric) + (unsettled ? unsettled_mark : "");
        });
        add_column(lines[0].size() > before ? "theory" : metric,
                   [&](const row& point) { return theory_of(point, metric); });
        add_column(metric == "delay" ? "in time" : "in bits",
                   [&](const row& point) { return physical_value_of(point, metric); });
    }
    for (const auto& [column, digits] : {std::pair{"area", 0}, std::pair{"period_ns", 2}}) {
        add_column(column, [name = column, decimals = digits](const row& point) -> std::string {
            if (!point.contains(name)) return "-";
            return fmt::format("{:.{}f}", number_in_cell(point, name), decimals);
        });
    }
    add_column("verdict", verdict_cell_of);
    const std::size_t more = summary.stored - rows.size();
    return in_columns(lines) + (more == 0 ? "" : fmt::format("and {} more\n", more)) +
           unit_legend(rows) + (has_unsettled ? "A ? marks a value that is inconclusive.\n" : "");
}

}  // namespace crosspoint::cli
