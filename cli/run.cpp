#include <crosspoint/explore/rare.hpp>
#include <crosspoint/tb/run.hpp>

#include <fmt/format.h>

#include <stdexcept>

#include "cli/chart_options.hpp"
#include "cli/commands.hpp"
#include "cli/required.hpp"
#include "cli/result_table.hpp"
#include "cli/terminal.hpp"
#include "explore/report/report.hpp"
#include "support/scratch_folder.hpp"
#include "tb/jobs.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tb/verdict/basis.hpp"

namespace crosspoint::cli {
namespace {

option detail_option() {
    return {.name = "detail", .help = "Add the figures of each port to the table"};
}

option report_option() {
    return {
        .name = "report", .help = "Also write the result as an HTML page", .value_name = "FILE"};
}

std::vector<std::filesystem::path> inputs_of(const tb::scenario& subject, const arguments& given) {
    std::vector<std::filesystem::path> files{given.file};
    for (const auto& [key, value] : subject.values()) {
        if (subject.has(key) && tb::names_a_file(key)) files.emplace_back(subject.text(key));
    }
    return files;
}

// The page and the charts that were asked for, checked before the work begins.
class drawn_outputs {
public:
    drawn_outputs(const tb::scenario& subject, const arguments& given)
        : given_(given), page_(given.output("report", inputs_of(subject, given))), charts_(given) {}

    void present(const tb::result& outcome, std::string_view method) const {
        write_both([&] { draw(outcome, method); }, [&] { print_result(outcome, given_); });
    }

private:
    void draw(const tb::result& outcome, std::string_view method) const {
        if (!page_.empty()) explore::write_report(page_, outcome, method);
        if (!charts_.is_made()) return;
        // The report may have gone into a pipe.
        const support::scratch_folder scratch;
        explore::write_report(scratch.path() / "report.html", outcome, method);
        charts_.draw_from(scratch.path() / "report.html");
    }

    const arguments& given_;
    std::filesystem::path page_;
    chart_request charts_;
};

tb::scenario scenario_to_run(const arguments& given) {
    if (given.has("effort") && !given.has("rare")) {
        throw std::invalid_argument("--effort applies only with --rare");
    }
    tb::settings written = given.settings();
    if (given.has("rare") && !written.entries().contains("engine")) written.set("engine", "fast");
    return tb::scenario(written);
}

tb::run_options options_of(const tb::scenario& subject, const arguments& given) {
    constexpr double longest_recording = 1e11;
    if (given.has("vcd-slots") && !given.has("vcd"))
        print_warning("--vcd-slots does nothing without --vcd");
    if (given.has("readmemh-cycles") && !given.has("readmemh"))
        print_warning("--readmemh-cycles does nothing without --readmemh");
    for (const auto& [one, other] :
         {std::pair{"vcd", "report"}, {"vcd", "log"}, {"log", "report"}}) {
        if (!given.has(one) || given.text(one) != given.text(other)) continue;
        throw std::invalid_argument(fmt::format("--{} and --{} need different files", one, other));
    }
    const bool draws = given.has("report") || given.has("svg");
    tb::run_options options{.vcd_file = given.output("vcd", inputs_of(subject, given)),
                            .readmemh_folder = given.output("readmemh", {}),
                            .interrupt = &catch_interrupt(),
                            .pairs = draws,
                            .occupancy = draws || given.has("detail"),
                            .log_file = given.output("log", inputs_of(subject, given))};
    if (given.has("vcd-slots"))
        options.vcd_slots = given.integer("vcd-slots", 1, longest_recording);
    if (given.has("readmemh-cycles")) {
        options.readmemh_cycles = given.integer("readmemh-cycles", 1, longest_recording);
    }
    return options;
}

tb::result simulate(const tb::scenario& subject, const arguments& given) {
    tb::run_options options = options_of(subject, given);
    progress_bar bar;
    options.on_progress = [&](const tb::run_progress& now) {
        bar.show(now.warming_up ? "warming up" : "measuring ",
                 static_cast<double>(now.done) / static_cast<double>(now.expected),
                 fmt::format("{} of about {}", now.done, now.expected));
    };
    const auto jobs =
        static_cast<unsigned>(given.has("jobs") ? given.integer("jobs", 1, tb::most_jobs) : 1);
    if (!given.has("rare")) return tb::run_in_jobs(subject, jobs, options);
    if (jobs > 1) {
        throw std::invalid_argument(fmt::format(
            "--rare learns its levels round by round, so it cannot be used with --jobs {}", jobs));
    }
    const auto show = [&](double spent) {
        bar.show("splitting ", spent, "of the effort, at most");
    };
    return explore::run_rare(subject, {effort_of(given), options, show});
}

exit_code run(const arguments& given) {
    const tb::scenario subject = scenario_to_run(given);
    const drawn_outputs outputs(subject, given);
    const std::vector<std::string> required = required_metrics(given);
    check_metric_names(required, {subject.written()});
    const tb::result outcome = simulate(subject, given);
    outputs.present(outcome, given.has("rare") ? "rare" : "run");
    const std::vector<std::string> missing = tb::unconfirmed_among(required, outcome.metrics);
    if (missing.empty() || outcome.outcome == tb::verdict::fail) {
        return exit_code_of(outcome.outcome, given);
    }
    tell(fmt::format("required, but not confirmed: {}", fmt::join(missing, ", ")));
    return unconfirmed;
}

exit_code solve(const arguments& given) {
    const tb::scenario subject(given.settings());
    const drawn_outputs outputs(subject, given);
    const tb::result outcome = tb::solve(subject);
    outputs.present(outcome, "solve");
    return exit_code_of(outcome.metrics.empty() ? tb::verdict::unchecked : tb::verdict::pass,
                        given);
}

command scenario_command(std::string name, std::string summary) {
    command declared{
        .name = std::move(name),
        .summary = std::move(summary),
        .file_name = "FILE.toml",
        .file_help = "A scenario; flags override it",
        .takes_scenario = true,
        .options = {format_option(), strict_option(), detail_option(), report_option()}};
    for (option& each : chart_options()) {
        if (each.name != "against") declared.options.push_back(std::move(each));
    }
    return declared;
}

}  // namespace

command run_command() {
    command declared =
        scenario_command("run", "Simulate a scenario, solve it, and compare the two");
    declared.options.push_back(require_option());
    declared.options.push_back({.name = "jobs",
                                .help = "Share the run among N independent replications [1]",
                                .value_name = "N"});
    declared.options.push_back({.name = "log",
                                .help = "Write a CSV row for each packet, with its times and fate",
                                .value_name = "FILE"});
    declared.options.push_back(
        {.name = "vcd", .help = "Write a waveform (SystemC engine)", .value_name = "FILE"});
    declared.options.push_back({.name = "vcd-slots",
                                .help = "How many slots the waveform covers [1000]",
                                .value_name = "N"});
    declared.options.push_back({.name = "readmemh",
                                .help = "Write the scheduler's requests and grants for $readmemh",
                                .value_name = "DIR"});
    declared.options.push_back({.name = "readmemh-cycles",
                                .help = "How many cycles those files cover [10000]",
                                .value_name = "N"});
    declared.options.push_back(
        {.name = "rare", .help = "Estimate a loss too rare to see, by multilevel splitting"});
    declared.options.push_back(effort_option());
    declared.examples = {
        "run --ports 16 --scheduler pim --iterations 3 --traffic saturated",
        "run --fabric output --buffer 8 --load 0.9 --engine fast --format json",
        "run --fabric output --buffer 40 --load 0.8 --rare",
        "run --ports 4 --scheduler islip --load 0.8 --duration 100 --vcd islip.vcd"};
    declared.action = run;
    return declared;
}

command solve_command() {
    command declared =
        scenario_command("solve", "What theory says of a scenario, without simulating");
    declared.examples = {"solve --fabric output --ports 32 --buffer 100 --load 0.7",
                         "solve --ports 1024 --iterations 4 --traffic saturated"};
    declared.action = solve;
    return declared;
}

}  // namespace crosspoint::cli
