#include "cli/sweep_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "cli/columns.hpp"

namespace crosspoint::cli {
namespace {

using row = explore::sweep_summary::row;

std::string cell(const row& point, const std::string& column) {
    const auto found = point.find(column);
    return found == point.end() ? "" : found->second;
}

std::string estimate_of(const row& point, const std::string& metric) {
    const auto number = [&](const char* suffix) {
        return std::strtod(cell(point, metric + suffix).c_str(), nullptr);
    };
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
    return fmt::format("{}{:.4g}", sign,
                       std::strtod(cell(point, metric + "_oracle").c_str(), nullptr));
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
    }
    for (const auto& [column, digits] : {std::pair{"area", 0}, std::pair{"period_ns", 2}}) {
        add_column(column, [name = column, decimals = digits](const row& point) -> std::string {
            if (!point.contains(name)) return "-";
            return fmt::format("{:.{}f}", std::strtod(cell(point, name).c_str(), nullptr),
                               decimals);
        });
    }
    add_column("verdict", [](const row& point) -> std::string {
        const bool solved = !point.contains("digest") && !point.contains("error");
        if (solved) return cell(point, "stable") == "false" ? "overloaded" : "-";
        const std::string basis = cell(point, "basis");
        return cell(point, "verdict") + (basis.empty() ? "" : " (" + basis + ')');
    });
    const std::size_t more = summary.stored - rows.size();
    return in_columns(lines) + (more == 0 ? "" : fmt::format("and {} more\n", more)) +
           (has_unsettled ? "A ? marks a value that is inconclusive.\n" : "");
}

}  // namespace crosspoint::cli
