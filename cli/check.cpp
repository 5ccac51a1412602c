#include "check/report/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "support/text/csv_text.hpp"

namespace crosspoint::cli {
namespace {

constexpr std::size_t most_stretches_shown = 8;

std::string shell_word(const std::string& text) {
    const auto is_plain = [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
    };
    if (std::all_of(text.begin(), text.end(), is_plain)) return text;
    std::string quoted = "'";
    for (const char c : printable(text)) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
    return quoted + '\'';
}

std::string counterexample_text(const check::check_result& result,
                                const check::property_result& failed,
                                const check::counterexample& example) {
    std::string text = fmt::format("{} fails in cycle {}, with seed {}. ", failed.name,
                                   example.what.cycle, result.options.seed);
    if (result.options.replay.empty()) {
        const std::size_t shown = std::min(example.stimulus.size(), most_stretches_shown);
        text += fmt::format("Requests after reset, as steps: requesters\n");
        if (shown < example.stimulus.size()) text += "    ...\n";
        std::istringstream lines{check::format_sequence(
            {example.stimulus.end() - static_cast<std::ptrdiff_t>(shown), example.stimulus.end()},
            result.subject.terms)};
        for (std::string line; std::getline(lines, line);) text += fmt::format("    {}\n", line);
    } else {
        text.back() = '\n';
    }
    const std::string command =
        fmt::format("crosspoint check {} --replay {}{}", shell_word(result.subject.path.string()),
                    shell_word(failed.replay_file.string()),
                    result.options.seed == 1 ? "" : fmt::format(" --seed {}", result.options.seed));
    return text +
           in_columns({{"waveform", printable(failed.vcd_file.string())}, {"replay", command}},
                      "  ");
}

std::string comparison_table(const check::check_result& result) {
    std::vector<text_row> rows{
        {"workload", "statistic", "design", result.subject.behaves_like, "difference", "verdict"}};
    for (const check::comparison& each : result.comparisons) {
        rows.push_back(
            {each.workload, each.metric, fmt::format("{:.4g}", each.design),
             fmt::format("{:.4g}", each.reference),
             fmt::format("{:+.2g} ± {:.2g}", each.design - each.reference, each.half_width()),
             std::string(to_string(each.outcome))});
    }
    const std::string vcd = result.at("behaves-like").vcd_file.string();
    return in_columns(rows) + (vcd.empty() ? "" : fmt::format("  waveform  {}\n", printable(vcd)));
}

std::string as_table(const check::check_result& result) {
    const check::contract& terms = result.subject.terms;
    std::string text = fmt::format(
        "{}: {}\n\n", printable(result.subject.design_name()),
        terms.is_scheduler ? fmt::format("scheduler, {} by {}", terms.inputs, terms.outputs)
                           : fmt::format("arbiter, {} ports", terms.inputs));
    std::vector<text_row> rows{{"property", "verdict"}};
    for (const check::property_result& each : result.properties) {
        rows.push_back({each.name, std::string(to_string(each.outcome)), each.summary});
    }
    text += in_columns(rows) + '\n';
    for (const check::property_result& each : result.properties) {
        if (each.failure) text += counterexample_text(result, each, *each.failure) + '\n';
    }
    if (!result.comparisons.empty() && result.at("behaves-like").outcome != tb::verdict::pass) {
        text += comparison_table(result) + '\n';
    }
    for (const std::string& note : result.notes) text += printable(note) + '\n';
    return text + fmt::format("{}\n\nverdict: {}\n", printable(describe_coverage(result)),
                              to_string(result.outcome));
}

std::string as_csv(const check::check_result& result) {
    std::string text = "property,verdict,summary,cycle,seed,replay,vcd\n";
    for (const check::property_result& each : result.properties) {
        text += fmt::format("{},{},{},{},{},{},{}\n", each.name, to_string(each.outcome),
                            support::csv_text(each.summary),
                            each.failure ? std::to_string(each.failure->what.cycle) : "",
                            result.options.seed, support::csv_text(each.replay_file.string()),
                            support::csv_text(each.vcd_file.string()));
    }
    return text;
}

exit_code run_check(const arguments& given) {
    check::check_options options{.seed = static_cast<std::uint64_t>(given.integer("seed", 0, 9e18)),
                                 .replay = given.text("replay"),
                                 .out = given.text("out")};
    if (given.has("cycles")) options.random_steps = given.integer("cycles", 1000, 1e10);
    if (given.has("replay") && (options.replay.empty() || options.random_steps)) {
        throw std::invalid_argument("--replay needs the name of a file, and excludes --cycles");
    }
    const designs::user_design design{designs::read_arbiter_file(given.file)};
    const check::check_result result = check::run_check(design, options);
    const std::string format = given.text("format");
    write_output(format == "json"  ? to_json(result)
                 : format == "csv" ? as_csv(result)
                                   : as_table(result));
    return exit_code_of(result.outcome, given);
}

}  // namespace

command check_command() {
    return {
        .name = "check",
        .summary = "Validate your own arbiter or scheduler, in RTL or C++",
        .file_name = "FILE.toml",
        .file_help = "Names the design, its signals and its promises",
        .file_required = true,
        .options = {format_option(),
                    strict_option(),
                    {.name = "seed", .help = "Of the stimulus", .value_name = "N", .fallback = "1"},
                    {.name = "cycles",
                     .help = "Random arbitrations; all other stimulus grows with it [by size]",
                     .value_name = "N"},
                    {.name = "out",
                     .help = "Where counterexamples go [the current folder]",
                     .value_name = "DIR"},
                    {.name = "replay",
                     .help = "Apply this request sequence, and nothing else",
                     .value_name = "FILE"}},
        .examples = {"check examples/rtl/round_robin_arbiter.toml",
                     "check examples/rtl/pim.toml --cycles 1e7 --format json"},
        .action = run_check};
}

}  // namespace crosspoint::cli
