#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <stdexcept>
#include <utility>

#include "check/cost/cost.hpp"
#include "cli/commands.hpp"
#include "cli/required.hpp"
#include "cli/sweep_table.hpp"
#include "cli/terminal.hpp"
#include "explore/plan/methods.hpp"
#include "explore/report/report.hpp"
#include "explore/store/tables.hpp"
#include "explore/sweep/costs.hpp"
#include "explore/sweep/sweep.hpp"
#include "explore/sweep/worker_pool.hpp"
#include "support/output_file.hpp"
#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::cli {
namespace {

using namespace std::chrono_literals;

void print_file(const std::filesystem::path& file) {
    const support::descriptor in(open(file.c_str(), O_RDONLY | O_CLOEXEC));
    std::string text;
    while (const ssize_t count = in.read_some(text)) {
        if (count < 0) support::fail_to("read", file, errno);
        write_output(std::exchange(text, {}));
    }
}

// Points differ in their metrics by fabric and traffic, which a few of them show.
std::vector<tb::settings> some_points_of(const explore::sweep_plan& plan) {
    constexpr std::size_t most = 61;
    const std::size_t count = std::min(most, plan.size());
    std::vector<tb::settings> points;
    points.reserve(count);
    for (std::size_t each = 0; each < count; ++each) {
        points.push_back(plan.settings_of(each * plan.size() / count));
    }
    return points;
}

bool confirms_all_required(const explore::sweep_summary& summary, const arguments& given) {
    bool all = true;
    for (const std::string& name : required_metrics(given)) {
        const auto counted = summary.confirmed.find(name);
        const std::size_t points = counted == summary.confirmed.end() ? 0 : counted->second;
        if (points == summary.stored && points > 0) continue;
        tell(fmt::format("{} is required, but confirmed at only {} of {} points", name, points,
                         summary.stored));
        all = false;
    }
    return all;
}

exit_code conclude(const explore::sweep_folder& folder, const arguments& given) {
    const explore::sweep_summary summary = explore::write_tables(folder);
    const std::string format = given.text("format");
    if (format == "table") {
        write_output(to_table(summary));
    } else {
        print_file(folder.path() /
                   (format == "json" ? explore::json_table_file : explore::csv_table_file));
    }
    for (explore::sweep_summary::row point : summary.first_errors) {
        tell(fmt::format("point {} failed: {}", point["point"], point["error"]));
    }
    std::string text = fmt::format("{} of {} points in {}", summary.stored, folder.size(),
                                   (folder.path() / explore::csv_table_file).string());
    const auto& counts = summary.verdicts;
    for (const auto& [verdict, count] : counts) text += fmt::format(", {} {}", count, verdict);
    tell(text);
    if (counts.contains("error")) return bad_input;
    if (counts.contains("fail")) return verdict_failed;
    if (!confirms_all_required(summary, given)) return unconfirmed;
    const bool confirmed = counts.contains("pass") || counts.contains("solved");
    return exit_code_of(confirmed ? tb::verdict::pass : tb::verdict::unchecked, given);
}

explore::sweep_options options_of(const arguments& given) {
    explore::sweep_options options{.jobs = explore::usable_cores()};
    if (given.has("jobs")) options.jobs = static_cast<unsigned>(given.integer("jobs", 1, 1024));
    if (!given.has("shard")) return options;
    const std::vector<std::string> parts = support::split_list(given.text("shard"), '/');
    const auto is_count = [](const std::string& text) {
        return !text.empty() && text.size() < 8 &&
               text.find_first_not_of("0123456789") == std::string::npos;
    };
    if (parts.size() != 2 || !is_count(parts[0]) || !is_count(parts[1]) ||
        std::stoul(parts[0]) >= std::stoul(parts[1])) {
        throw std::invalid_argument("--shard must be I/N with I from 0 to N-1, such as 0/3, not " +
                                    support::in_quotes(given.text("shard")));
    }
    options.shard = std::stoul(parts[0]);
    options.shards = std::stoul(parts[1]);
    return options;
}

std::string describe(const explore::sweep_progress& now) {
    std::string text = fmt::format("{} of {} points", now.done, now.total);
    if (!now.seconds_left) return text;
    const double left = *now.seconds_left;
    return text + (left < 100    ? fmt::format(", about {:.0f} s left", left)
                   : left < 6000 ? fmt::format(", about {:.0f} min left", left / 60)
                                 : fmt::format(", about {:.1f} h left", left / 3600));
}

// A log gets a line now and then, in place of the bar.
void run_with_progress(const explore::sweep_plan& plan, const explore::sweep_folder& folder,
                       explore::sweep_options options) {
    progress_bar bar;
    const bool logs = isatty(STDERR_FILENO) == 0;
    auto next_line = std::chrono::steady_clock::now() + 5s;
    std::optional<std::size_t> last_told;
    options.on_progress = [&](const explore::sweep_progress& now) {
        if (!last_told && now.done > 0) tell("resuming after " + describe(now));
        last_told = last_told.value_or(now.done);
        bar.show("sweeping", static_cast<double>(now.done) / static_cast<double>(now.total),
                 describe(now));
        if (!logs || now.done == last_told || std::chrono::steady_clock::now() < next_line) return;
        tell(describe(now));
        last_told = now.done;
        next_line = std::chrono::steady_clock::now() + 10s;
    };
    explore::run_sweep(plan, folder, options);
}

// The report comes with it, since the answer is a plot.
void add_costs_and_report(const explore::sweep_plan& plan, const explore::sweep_folder& folder,
                          explore::sweep_options options, const std::string& liberty) {
    std::vector<std::string> warnings;
    {
        progress_bar bar;
        options.on_progress = [&](const explore::sweep_progress& now) {
            bar.show("synthesizing", static_cast<double>(now.done) / static_cast<double>(now.total),
                     fmt::format("{} of {} designs", now.done, now.total));
        };
        warnings = explore::add_costs(plan, folder, liberty, options);
    }
    for (const std::string& warning : warnings) print_warning(warning);
    const std::filesystem::path page = folder.path() / "report.html";
    explore::write_report(page, folder.path(), "");
    tell("performance against cost is plotted in " + page.string());
}

std::string title_of(const tb::settings& written, const std::filesystem::path& file) {
    const auto name = written.entries().find("name");
    return name == written.entries().end() ? file.stem().string() : name->second.text;
}

exit_code sweep(const arguments& given) {
    explore::sweep_options options = options_of(given);
    tb::settings written = given.settings();
    for (const std::string own : {"method", "together"}) {
        if (given.has(own)) written.set(own, given.text(own));
    }
    if (given.has("cost")) {
        check::require_cost_tools(given.text("liberty"));
    } else if (given.has("liberty")) {
        throw std::invalid_argument("--liberty applies only with --cost");
    }
    const explore::sweep_plan plan(written);
    check_metric_names(required_metrics(given), some_points_of(plan));
    for (const std::string& note : plan.notes()) tell(note);
    const explore::sweep_folder folder(given.text("out"), plan, title_of(written, given.file));
    if (const auto release = folder.other_release()) {
        print_warning(
            fmt::format("release {} began this sweep, and its points are kept", *release));
    }
    options.interrupt = &catch_interrupt();
    exit_code code = nothing_failed;
    try {
        run_with_progress(plan, folder, options);
        if (given.has("cost")) add_costs_and_report(plan, folder, options, given.text("liberty"));
        code = conclude(folder, given);
    } catch (const std::runtime_error& problem) {
        throw std::runtime_error(fmt::format(
            "{}. The stored points are safe, and the same command resumes", problem.what()));
    }
    if (*options.interrupt) {
        // Ending by the signal stops a script that would go on as if the sweep were complete.
        tell("interrupted; the same command resumes");
        std::signal(SIGINT, SIG_DFL);
        std::raise(SIGINT);
    }
    return code;
}

exit_code merge(const arguments& given) {
    std::vector<std::filesystem::path> parts{given.file};
    parts.insert(parts.end(), given.more_files.begin(), given.more_files.end());
    return conclude(explore::sweep_folder::merge(parts, given.text("out")), given);
}

option out_option() {
    return {.name = "out", .help = "The sweep's folder", .value_name = "DIR", .required = true};
}

}  // namespace

command sweep_command() {
    return {.name = "sweep",
            .summary =
                "Run many scenarios: any key takes a list 1,2,4 or a range 0.1:0.9:0.1 or 2:64:x2",
            .file_name = "FILE.toml",
            .file_help = "A scenario, with lists and ranges; flags override it",
            .takes_scenario = true,
            .options = {out_option(),
                        {.name = "jobs", .help = "Points at a time [all cores]", .value_name = "N"},
                        {.name = "shard", .help = "Run part I of N, from 0", .value_name = "I/N"},
                        {.name = "together",
                         .help = "Keys whose lists step together, such as ports,channels",
                         .value_name = "KEYS"},
                        {.name = "method",
                         .help = "What to do at each point [run, on the fast engine]",
                         .value_name = "METHOD",
                         .choices = explore::methods()},
                        {.name = "cost",
                         .help = "Add each scheduler's area and clock period, and plot them"},
                        liberty_option(),
                        format_option(),
                        strict_option(),
                        require_option()},
            .examples =
                {"sweep --scheduler pim,islip --buffer 10 --load 0.1:0.9:0.2 --out schedulers",
                 "sweep --fabric output --buffer 1:64:x2 --load 0.8 --method solve --out buffers"},
            .action = sweep};
}

command merge_command() {
    return {.name = "merge",
            .summary = "Gather the shards of a sweep from their folders",
            .file_name = "DIR",
            .file_help = "The folders of the shards",
            .file_required = true,
            .file_repeats = true,
            .options = {out_option(), format_option(), strict_option(), require_option()},
            .examples = {"merge part-0 part-1 part-2 --out whole"},
            .action = merge};
}

}  // namespace crosspoint::cli
