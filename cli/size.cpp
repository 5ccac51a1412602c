#include <crosspoint/explore/size.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "cli/preamble.hpp"
#include "cli/terminal.hpp"
#include "explore/sizing/key_range.hpp"
#include "tb/output/metric_units.hpp"

namespace crosspoint::cli {
namespace {

std::string how_found(const explore::sizing& answer) {
    constexpr std::array means{"the exact oracle, without simulation",
                               "proved bounds, without simulation", "simulation",
                               "simulation with multilevel splitting"};
    const auto replays = [](const explore::trial& tried) {
        return tried.outcome && tried.outcome->subject.has("trace");
    };
    if (answer.method == explore::basis::exact &&
        std::any_of(answer.trials.begin(), answer.trials.end(), replays)) {
        return "Decided exactly, by replaying the whole recording.\n";
    }
    const std::string start =
        answer.approximation
            ? fmt::format(", starting from the approximation's answer of {}", *answer.approximation)
            : "";
    return fmt::format("Decided by {}{}.\n", means.at(static_cast<std::size_t>(answer.method)),
                       start);
}

text_row row_of(const explore::trial& tried, const explore::goal& wanted,
                const explore::finding& seen) {
    const bool was_needed = seen.status != explore::standing::undecided || !seen.remark.empty();
    const std::string physical =
        seen.value && tried.outcome
            ? tb::physical_text(wanted.metric, *seen.value, tried.outcome->units)
            : "";
    return {explore::value_text(tried.value),
            wanted.text(),
            seen.value ? fmt::format("{:.5g}{}", *seen.value,
                                     physical.empty() ? "" : " (" + physical + ')')
                       : "-",
            seen.confidence
                ? fmt::format("{:.4g} to {:.4g}", seen.confidence->low, seen.confidence->high)
                : "-",
            was_needed ? std::string(to_string(seen.method)) : "-",
            was_needed ? std::string(to_string(seen.status)) : "-",
            seen.remark};
}

// What was noted of the scenario that is the answer.
std::string notes_on(const explore::sizing& answer) {
    const explore::trial* const found = answer.trial_of(answer.found);
    if (found == nullptr || !found->outcome) return "";
    std::string text;
    if (found->outcome->subject.has("trace")) return text;  // Its note is on intervals.
    for (const std::string& note : found->outcome->notes) text += note + '\n';
    return text;
}

std::string sizing_table(const explore::sizing& answer) {
    std::string text;
    std::string failures;
    std::vector<text_row> rows{{answer.key, "goal", "value", "95% interval", "by", "result", ""}};
    for (const explore::trial& tried : answer.trials) {
        for (std::size_t index = 0; index < answer.goals.size(); ++index) {
            rows.push_back(row_of(tried, answer.goals[index], tried.findings[index]));
        }
        if (!tried.outcome) continue;
        if (text.empty())
            text = heading(tried.outcome->subject, answer.key) + readings_text(*tried.outcome);
        if (tried.outcome->outcome != tb::verdict::fail) continue;
        failures += fmt::format("The run at {} = {} failed a check; `run` shows which.\n",
                                answer.key, explore::value_text(tried.value));
    }
    return fmt::format("{}{}\n{}\n{}{}{}Verdict: {}{}\n", text, in_columns(rows), answer.summary,
                       how_found(answer), notes_on(answer), failures, to_string(answer.outcome),
                       answer.interrupted ? " (partial: interrupted)" : "");
}

explore::sizing search(const arguments& given) {
    const std::string key = given.text("find");
    if (given.keys.contains(key)) {
        throw std::invalid_argument(fmt::format("--{} is what size finds; leave it out", key));
    }
    progress_bar bar;
    std::string task;
    explore::size_options options{
        .each = {.effort = effort_of(given), .run = {.interrupt = &catch_interrupt()}}};
    options.on_trial = [&](double value) { task = key + ' ' + explore::value_text(value); };
    options.each.on_splitting = [&](double spent) { bar.show(task, spent, "splitting"); };
    options.each.run.on_progress = [&](const tb::run_progress& now) {
        bar.show(task, static_cast<double>(now.done) / static_cast<double>(now.expected));
    };
    return explore::size(given.settings(), key, explore::parse_goals(given.text("goal")), options);
}

exit_code size(const arguments& given) {
    const explore::sizing answer = search(given);
    // Every trial reads the same files.
    const explore::trial* const shown =
        answer.trial_of(answer.found ? answer.found : answer.neighbour);
    if (shown != nullptr && shown->outcome) {
        for (const std::string& warning : shown->outcome->warnings) print_warning(warning);
    }
    const std::string format = given.text("format");
    write_output(format == "json"  ? explore::to_json(answer)
                 : format == "csv" ? explore::to_csv(answer)
                                   : sizing_table(answer));
    return exit_code_of(answer.outcome, given);
}

}  // namespace

command size_command() {
    return {
        .name = "size",
        .summary =
            "Find the smallest buffer or other resource, or the largest load, that meets goals",
        .file_name = "FILE.toml",
        .file_help = "A scenario; flags override it",
        .takes_scenario = true,
        .options =
            {{.name = "find",
              .help = "The key to search",
              .value_name = "KEY",
              .choices = explore::sizable_keys(),
              .required = true},
             {.name = "goal",
              .help =
                  "A limit on a metric, such as 'loss<=1e-9', or stable; give as many as must hold",
              .value_name = "GOAL",
              .required = true,
              .repeats = true},
             effort_option(),
             format_option(),
             strict_option()},
        .examples =
            {"size --fabric output --load 0.8 --find buffer --goal 'loss<=1e-9'",
             "size --scheduler islip --load 0.8 --find iterations --goal 'delay<=6'",
             "size --fabric fifo --find load --goal stable",
             "size --fabric fifo --buffer 16 --find load --goal 'loss<=1e-4' --goal 'delay<=3'"},
        .action = size};
}

}  // namespace crosspoint::cli
