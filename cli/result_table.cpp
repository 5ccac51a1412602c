#include "cli/result_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/columns.hpp"
#include "tb/output/csv.hpp"
#include "tb/verdict/basis.hpp"

namespace crosspoint::cli {
namespace {

constexpr std::size_t line_width = 96;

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

std::string metric_table(const tb::result& outcome) {
    std::vector<text_row> rows;
    rows.push_back(
        outcome.run ? text_row{"metric", "simulated", "95% interval", "theory", "verdict", "oracle"}
                    : text_row{"metric", "theory", "oracle"});
    for (const tb::metric& each : outcome.metrics) {
        const std::string kind = each.expected ? describe_kind(*each.expected) : "";
        const std::optional<tb::estimate>& found = each.simulated;
        if (!outcome.run) {
            rows.push_back({each.name, fmt::format("{:.8g}", each.expected->value), kind});
            continue;
        }
        const bool none_seen = found && is_none_seen(*found);
        rows.push_back({each.name, found ? number(found->value) : "-",
                        none_seen ? fmt::format("below {:.2g}", found->confidence.high)
                        : found   ? range(found->confidence)
                                  : "-",
                        theory_of(each), std::string(to_string(each.outcome)), kind});
    }
    return rows.size() > 1 ? in_columns(rows) + '\n' : "";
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

std::string breakdown_table(const tb::breakdown& table) {
    if (table.rows.empty()) return {};
    std::vector<text_row> rows(1, {table.name});
    for (const tb::metric& each : table.rows.front().metrics) rows.front().push_back(each.name);
    for (const tb::breakdown::row& row : table.rows) {
        rows.push_back({row.label()});
        for (const tb::metric& each : row.metrics) rows.back().push_back(cell_of(each));
    }
    return in_columns(rows) + '\n';
}

// The unfairness of a load-balanced switch is to be seen at a glance.
bool is_shown_unasked(const tb::breakdown& table) {
    return (table.name == "positions" && table.rows.size() <= 16) || table.name == "parities";
}

std::string figures_of(const tb::result& outcome) {
    std::string text;
    std::size_t line_start = 0;
    for (const auto& [name, value] : outcome.figures) {
        const std::string figure = name + ' ' + number(value);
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

std::string heading(const tb::scenario& subject, std::string_view left_out) {
    std::string text = subject.has("name") ? printable(subject.text("name")) + '\n' : "";
    std::size_t line_start = text.size();
    for (const auto& [key, value] : subject.values()) {
        const bool minor = key == "precision" || key == "model" || key == "speedup" ||
                           key == "outputs" || key == "breakdown" || key == "controls";
        if (key == "name" || !subject.has(key) || (minor && !subject.given(key))) continue;
        if (key == left_out) continue;
        const std::string word = key + '=' + printable(tb::to_text(value));
        if (text.size() > line_start) {
            const bool fits = text.size() - line_start + word.size() < line_width;
            text += fits ? ' ' : '\n';
            if (!fits) line_start = text.size();
        }
        text += word;
    }
    return text + "\n\n";
}

std::string to_table(const tb::result& outcome, bool detail) {
    std::string text = heading(outcome.subject) + metric_table(outcome);
    for (const tb::breakdown& table : outcome.breakdowns) {
        if (detail || is_shown_unasked(table)) text += breakdown_table(table);
    }
    text += figures_of(outcome);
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
