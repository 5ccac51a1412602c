#include "check/report/check.hpp"

#include <cstdio>

#include "check/streams/switch_check.hpp"
#include "cli/check_report.hpp"
#include "cli/commands.hpp"

namespace crosspoint::cli {
namespace {

constexpr double usual_timeout_seconds = 120;

check::check_options check_options_of(const arguments& given) {
    check::check_options options{.seed = static_cast<std::uint64_t>(given.integer("seed", 0, 9e18)),
                                 .replay = given.text("replay"),
                                 .out = given.text("out")};
    if (given.has("cycles")) options.random_steps = given.integer("cycles", 1000, 1e10);
    if (given.has("replay") && (options.replay.empty() || options.random_steps)) {
        throw std::invalid_argument("--replay needs the name of a file, and excludes --cycles");
    }
    // Who asks for a number of cycles wants them all.
    if (!given.has("cycles")) options.timeout_seconds = usual_timeout_seconds;
    if (given.has("timeout")) {
        options.timeout_seconds = static_cast<double>(given.integer("timeout", 0, 1e9));
    }
    options.progress = [](const std::string& line) {
        std::fprintf(stderr, "crosspoint check: %s\n", line.c_str());
    };
    return options;
}

check::check_report check_design(const std::string& file, const check::check_options& options) {
    if (designs::kind_of(file) == "switch") {
        return check::streams::run_switch_check(
            std::make_shared<designs::stream_design>(designs::read_switch_file(file)), options);
    }
    return check::run_check(designs::user_design{designs::read_arbiter_file(file)}, options);
}

exit_code run_check(const arguments& given) {
    const check::check_options options = check_options_of(given);
    const check::check_report report = check_design(given.file, options);
    write_output(print_report(report, given.text("format")));
    return exit_code_of(report.outcome, given);
}

option check_format_option() {
    option format = format_option();
    format.choices.emplace_back("junit");
    return format;
}

}  // namespace

command check_command() {
    return {
        .name = "check",
        .summary = "Validate your own arbiter, scheduler or switch, in RTL or C++",
        .file_name = "FILE.toml",
        .file_help = "Names the design, its signals and its promises",
        .file_required = true,
        .options =
            {check_format_option(),
             strict_option(),
             {.name = "seed", .help = "Of the stimulus", .value_name = "N", .fallback = "1"},
             {.name = "cycles",
              .help = "Random arbitrations; all other stimulus grows with it [by size]",
              .value_name = "N"},
             {.name = "timeout",
              .help = "End the simulation after this long; 0 for never [120, or 0 with --cycles]",
              .value_name = "SECONDS"},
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
