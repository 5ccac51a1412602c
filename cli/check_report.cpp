#include "cli/check_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "cli/columns.hpp"
#include "support/text/csv_text.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::cli {
namespace {

using check::check_report;
using check::property_result;

std::string shell_word(const std::string& text) {
    const auto is_plain = [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
    };
    if (std::all_of(text.begin(), text.end(), is_plain)) return text;
    std::string quoted = "'";
    for (const char c : printable(text)) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
    return quoted + '\'';
}

std::string premise_text(const property_result& each) {
    return each.premise ? fmt::format("{} {}", each.premise->count, each.premise->what) : "";
}

/// The counterexample or the figures behind a verdict other than a pass; empty if there are none.
std::string evidence_of(const check_report& report, const property_result& each) {
    if (each.outcome == tb::verdict::pass) return "";
    std::string text;
    std::vector<text_row> files;
    if (!each.vcd_file.empty()) files.push_back({"waveform", printable(each.vcd_file.string())});
    if (each.failure) {
        const std::uint64_t seed = report.options.seed;
        text = fmt::format("{} fails in cycle {}, with seed {}.\n{}", each.name,
                           each.failure->cycle, seed, in_columns(each.failure->steps, "    "));
        std::string flags = seed == 1 ? "" : fmt::format(" --seed {}", seed);
        for (const std::string& word : report.options.replay_flags) flags += ' ' + shell_word(word);
        files.push_back({"replay", fmt::format("crosspoint check {} --replay {}{}",
                                               shell_word(report.file.string()),
                                               shell_word(each.replay_file.string()), flags)});
    }
    return text + in_columns(each.details) + in_columns(files, "  ");
}

std::string properties_table(const check_report& report) {
    const bool has_proofs = std::any_of(report.properties.begin(), report.properties.end(),
                                        [](const property_result& each) { return each.proof; });
    std::vector<text_row> rows{{"property", "verdict", "proof", "tested on"}};
    for (const property_result& each : report.properties) {
        std::string summary = each.summary;
        if (each.proof && !each.proof->summary.empty() && each.proof->summary != summary) {
            summary += (summary.empty() ? "" : "; ") + each.proof->summary;
        }
        rows.push_back({each.name, std::string(to_string(each.outcome)),
                        each.proof ? std::string(to_string(each.proof->outcome)) : "",
                        premise_text(each), printable(summary)});
    }
    for (text_row& row : rows) {
        if (!has_proofs) row.erase(row.begin() + 2);
        while (row.back().empty()) row.pop_back();
    }
    return in_columns(rows);
}

/// All that follows the evidence.
std::string findings_of(const check_report& report) {
    std::string text;
    for (const check::table_rows& table : report.tables) text += in_columns(table) + '\n';
    for (const std::string& note : notes_of(report)) text += printable(note) + '\n';
    return text + printable(report.tried) + '\n';
}

std::string report_as_table(const check_report& report) {
    std::string text =
        fmt::format("{}: {}, {}\n\n{}\n", printable(report.design), report.kind,
                    report.outputs ? fmt::format("{} by {}", report.ports, *report.outputs)
                                   : fmt::format("{} ports", report.ports),
                    properties_table(report));
    for (const property_result& each : report.properties) {
        if (const std::string more = evidence_of(report, each); !more.empty()) text += more + '\n';
    }
    return text + fmt::format("{}\nverdict: {}\n", findings_of(report), to_string(report.outcome));
}

std::string report_as_csv(const check_report& report) {
    std::string text = "property,verdict,summary,cycle,seed,replay,vcd,premise_count,proof\n";
    for (const property_result& each : report.properties) {
        text += fmt::format("{},{},{},{},{},{},{},{},{}\n", each.name, to_string(each.outcome),
                            support::csv_text(each.summary),
                            each.failure ? std::to_string(each.failure->cycle) : "",
                            report.options.seed, support::csv_text(each.replay_file.string()),
                            support::csv_text(each.vcd_file.string()),
                            each.premise ? std::to_string(each.premise->count) : "",
                            each.proof ? to_string(each.proof->outcome) : "");
    }
    return text;
}

/// XML can carry neither control characters nor bytes that are not UTF-8.
std::string xml_text(std::string_view text) {
    const bool is_valid = support::is_utf8(text);
    std::string escaped;
    for (const char each : text) {
        const auto code = static_cast<unsigned char>(each);
        if (std::string_view{"<>&\""}.find(each) != std::string_view::npos) {
            escaped += fmt::format("&#{};", unsigned{code});
        } else {
            escaped += (code < ' ' && each != '\n') || (code > 127 && !is_valid) ? '?' : each;
        }
    }
    return escaped;
}

/// One test case for each property. One that is neither passed nor failed counts as skipped.
std::string report_as_junit(const check_report& report) {
    std::string cases;
    unsigned failures = 0;
    unsigned skipped = 0;
    for (const property_result& each : report.properties) {
        cases +=
            fmt::format("    <testcase classname=\"{}\" name=\"{}\">\n",
                        xml_text(report.file.stem().string() + '.' + report.design), each.name);
        if (each.outcome == tb::verdict::fail) {
            ++failures;
            cases += fmt::format("      <failure message=\"{}\">{}</failure>\n",
                                 xml_text(each.summary), xml_text(evidence_of(report, each)));
        } else if (each.outcome != tb::verdict::pass) {
            ++skipped;
            cases += fmt::format("      <skipped message=\"{}: {}\"/>\n", to_string(each.outcome),
                                 xml_text(each.summary));
        }
        std::string output = each.premise ? fmt::format("tested on {}\n", premise_text(each)) : "";
        if (each.proof) output += fmt::format("proof: {}\n", to_string(each.proof->outcome));
        cases += fmt::format("      <system-out>{}</system-out>\n    </testcase>\n",
                             xml_text(output + each.summary));
    }
    const std::string counts = fmt::format(R"(tests="{}" failures="{}" errors="0" skipped="{}")",
                                           report.properties.size(), failures, skipped);
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n"
        "  <testsuite name=\"{1}\" {0}>\n{2}    <system-out>{3}</system-out>\n  </testsuite>\n"
        "</testsuites>\n",
        counts, xml_text(report.design), cases, xml_text(findings_of(report)));
}

}  // namespace

std::string print_report(const check_report& report, std::string_view format) {
    if (format == "json") return to_json(report);
    if (format == "junit") return report_as_junit(report);
    return format == "csv" ? report_as_csv(report) : report_as_table(report);
}

}  // namespace crosspoint::cli
