#include "cli/result_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/columns.hpp"
#include "cli/preamble.hpp"
#include "tb/output/csv.hpp"
#include "tb/output/metric_units.hpp"
#include "tb/verdict/basis.hpp"

namespace crosspoint::cli {
namespace {

std::string number(double value) {
    return fmt::format("{:.5g}", value);
}

std::string range(tb::interval ends) {
    return number(ends.low) + " to " + number(ends.high);
}

bool is_none_seen(const tb::estimate& found) {
    return found.value == 0 && found.confidence.high > 0;
}

std::string describe_kind(const tb::oracle& expected) {
    const bool banded = expected.kind == tb::oracle_kind::approximate && expected.accept;
    return fmt::format("{}{}: {}", to_string(expected.kind),
                       banded ? " (" + range(*expected.accept) + ')' : "", expected.model);
}

// An oracle has four significant digits, unless that would hide its distance from a whole number.
std::string theory_of(const tb::metric& each) {
    if (!each.expected) return "-";
    const double value = each.expected->value;
    const char* side = each.expected->kind == tb::oracle_kind::lower_bound   ? ">= "
                       : each.expected->kind == tb::oracle_kind::upper_bound ? "<= "
                                                                             : "";
    const bool near_one = value > 0.9995 && value < 1;
    return fmt::format("{}{:.{}g}", side, value, near_one ? 10 : value >= 1000 ? 6 : 4);
}

std::string line_rate_heading(const tb::physical_units& units) {
    return "at " + support::format_quantity(units.line_rate, support::dimension::bit_rate);
}

// The cells that say what `value` is measured in, and with a line rate what it comes to.
void add_unit_cells(text_row& row, const tb::result& outcome, const std::string& name,
                    std::optional<double> value) {
    row.emplace_back(tb::unit_name(name, outcome.subject));
    if (outcome.units) row.push_back(value ? tb::physical_text(name, *value, outcome.units) : "");
}

text_row metric_row(const tb::result& outcome, const tb::metric& each) {
    const std::optional<tb::estimate>& found = each.simulated;
    text_row row{each.name};
    if (outcome.run) {
        row.push_back(found ? number(found->value) : "-");
        row.push_back(!found                 ? "-"
                      : is_none_seen(*found) ? fmt::format("below {:.2g}", found->confidence.high)
                                             : range(found->confidence));
        add_unit_cells(row, outcome, each.name, found ? std::optional(found->value) : std::nullopt);
        row.push_back(theory_of(each));
        row.emplace_back(to_string(each.outcome));
    } else {
        row.push_back(fmt::format("{:.8g}", each.expected->value));
        add_unit_cells(row, outcome, each.name, each.expected->value);
    }
    row.push_back(each.expected ? describe_kind(*each.expected) : "");
    return row;
}

std::string metric_table(const tb::result& outcome) {
    text_row head = outcome.run ? text_row{"metric", "simulated", "95% interval", "unit"}
                                : text_row{"metric", "theory", "unit"};
    if (outcome.units) head.push_back(line_rate_heading(*outcome.units));
    if (outcome.run) head.insert(head.end(), {"theory", "verdict"});
    head.emplace_back("oracle");
    std::vector<text_row> rows{head};
    for (const tb::metric& each : outcome.metrics) rows.push_back(metric_row(outcome, each));
    return rows.size() > 1 ? in_columns(rows) + '\n' : "";
}

// Such as "13824 cells (864 KiB)".
std::string figure_text(const tb::result& outcome, const std::string& name, double value) {
    const std::string_view unit = tb::unit_name(name, outcome.subject);
    const std::string physical = tb::physical_text(name, value, outcome.units);
    const bool is_whole = value == std::floor(value) && value < 1e15;
    return fmt::format("{}{}{}{}", is_whole ? fmt::format("{:.0f}", value) : number(value),
                       unit.empty() ? "" : " ", unit,
                       physical.empty() ? "" : " (" + physical + ')');
}

std::string cell_of(const tb::metric& each) {
    if (!each.simulated) return theory_of(each);
    const tb::interval ends = each.simulated->confidence;
    const std::string found =
        is_none_seen(*each.simulated)
            ? fmt::format("< {:.2g}", ends.high)
            : fmt::format("{} ± {:.2g}", number(each.simulated->value), (ends.high - ends.low) / 2);
    return fmt::format("{}{}{}", found, each.expected ? " (" + theory_of(each) + ')' : "",
                       each.outcome == tb::verdict::fail ? " FAIL" : "");
}

std::string breakdown_table(const tb::result& outcome, const tb::breakdown& table) {
    if (table.rows.empty()) return {};
    std::vector<text_row> rows(1, {table.name});
    // The rows of an overloaded port have fewer metrics than the others.
    const tb::breakdown::row& fullest = *std::max_element(
        table.rows.begin(), table.rows.end(), [](const auto& one, const auto& other) {
            return one.metrics.size() < other.metrics.size();
        });
    for (const tb::metric& each : fullest.metrics) rows.front().push_back(each.name);
    for (const auto& [name, value] : fullest.figures) rows.front().push_back(name);
    for (const tb::breakdown::row& row : table.rows) {
        text_row& cells = rows.emplace_back(text_row{row.label()});
        for (const tb::metric& column : fullest.metrics) {
            const tb::metric* const each = find_metric(row.metrics, column.name);
            cells.push_back(each == nullptr ? "-" : cell_of(*each));
            if (each == nullptr || !each->simulated) continue;
            const std::string physical =
                tb::physical_text(each->name, each->simulated->value, outcome.units);
            if (!physical.empty()) cells.back() += ", " + physical;
        }
        for (const auto& [name, value] : row.figures)
            cells.push_back(figure_text(outcome, name, value));
    }
    return in_columns(rows) + '\n';
}

// The mean over all queues says little when a few ports hold nearly everything.
std::string fullest_ports(const tb::result& outcome) {
    std::string text;
    for (const tb::breakdown& table : outcome.breakdowns) {
        const tb::breakdown::row* fullest = nullptr;
        for (const tb::breakdown::row& row : table.rows) {
            if (!row.figures.contains("queue_max") || !row.figures.contains("queue_mean")) continue;
            if (fullest == nullptr ||
                row.figures.at("queue_max") > fullest->figures.at("queue_max")) {
                fullest = &row;
            }
        }
        if (fullest == nullptr) continue;
        text += fmt::format("Fullest of the {}: {}, with a mean of {} and a peak of {}.\n",
                            table.name, fullest->label(),
                            figure_text(outcome, "queue_mean", fullest->figures.at("queue_mean")),
                            figure_text(outcome, "queue_max", fullest->figures.at("queue_max")));
    }
    return text;
}

// The unfairness of a load-balanced switch is to be seen at a glance.
bool is_shown_unasked(const tb::breakdown& table) {
    return (table.name == "positions" && table.rows.size() <= 16) || table.name == "parities" ||
           table.name == "classes";
}

std::string figures_of(const tb::result& outcome) {
    std::string text;
    std::size_t line_start = 0;
    for (const auto& [name, value] : outcome.figures) {
        const std::string figure = name + ' ' + figure_text(outcome, name, value);
        const bool fits = text.size() - line_start + figure.size() + 2 < line_width;
        if (!text.empty()) text += fits ? ", " : ",\n";
        if (!fits) line_start = text.size();
        text += figure;
    }
    return text.empty() ? text : text + '\n';
}

std::string failures_of(const tb::result& outcome) {
    constexpr std::size_t most_shown = 8;
    std::vector<std::string> failures;
    for (const tb::invariant& each : outcome.run->invariants) {
        if (!each.violation.empty()) failures.push_back(each.name + ": " + each.violation);
    }
    const auto add = [&](const std::vector<tb::metric>& metrics, const std::string& place) {
        for (const tb::metric& each : metrics) {
            if (each.outcome == tb::verdict::fail)
                failures.push_back(each.name + place + ": " + each.reason);
        }
    };
    add(outcome.metrics, "");
    for (const tb::breakdown& table : outcome.breakdowns) {
        for (const tb::breakdown::row& row : table.rows) add(row.metrics, " of " + row.label());
    }
    if (failures.size() > most_shown) {
        failures[most_shown] = fmt::format("{} more; see --detail", failures.size() - most_shown);
        failures.resize(most_shown + 1);
    }
    std::string text;
    for (const std::string& failure : failures) text += "FAILED " + failure + '\n';
    return text;
}

std::string unconfirmed_of(const tb::result& outcome) {
    std::map<std::string, std::vector<std::string>> by_reason;
    for (const tb::metric& each : outcome.metrics) {
        const std::string reason = tb::why_unconfirmed(each);
        if (!reason.empty()) by_reason[reason].push_back(each.name);
    }
    std::string text;
    for (const auto& [reason, names] : by_reason) {
        text += fmt::format("Not confirmed ({}): {}\n", reason, fmt::join(names, ", "));
    }
    return text;
}

std::string record_of(const tb::run_record& record) {
    const bool held = std::all_of(record.invariants.begin(), record.invariants.end(),
                                  [](const tb::invariant& each) { return each.violation.empty(); });
    return fmt::format(
        "Measured {} after a warm-up of {}; stopped by {}. Digest {:016x}.\n"
        "Offered {} = delivered {} + lost {} + queued {}.{}\n",
        record.duration, record.warmup, to_string(record.stopped), record.digest,
        record.counts.offered, record.counts.delivered, record.counts.lost, record.counts.queued,
        held ? " All invariants hold." : "");
}

}  // namespace

std::string to_table(const tb::result& outcome, bool detail) {
    std::string text = heading(outcome.subject) + readings_text(outcome) + metric_table(outcome);
    for (const tb::breakdown& table : outcome.breakdowns) {
        if (detail || is_shown_unasked(table)) text += breakdown_table(outcome, table);
    }
    text += figures_of(outcome) + fullest_ports(outcome);
    if (outcome.run) text += record_of(*outcome.run) + unconfirmed_of(outcome);
    for (const std::string& note : outcome.notes) text += note + '\n';
    if (!outcome.run) return text;
    const bool partial = outcome.run->stopped == tb::stop_reason::interrupted;
    const std::string basis = tb::basis_of(outcome);
    return text + failures_of(outcome) +
           fmt::format("Verdict: {}{}{}\n", to_string(outcome.outcome),
                       basis.empty() ? "" : " (" + basis + ')',
                       partial ? " (partial: interrupted)" : "");
}

void print_result(const tb::result& outcome, const arguments& given) {
    for (const std::string& warning : outcome.warnings) print_warning(warning);
    const std::string format = given.text("format");
    write_output(format == "json"  ? tb::to_json(outcome)
                 : format == "csv" ? tb::to_csv(outcome)
                                   : to_table(outcome, given.has("detail")));
}

}  // namespace crosspoint::cli
