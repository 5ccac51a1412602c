#include "check/report/check.hpp"

#include <algorithm>
#include <cstdio>
#include <optional>

#include "check/prove/prove.hpp"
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

/// Empty unless a flag asks for proofs.
std::optional<check::prove::proof_options> proof_options_of(const arguments& given) {
    const bool demands_proof = given.has("prove") || given.has("require-proof");
    if (demands_proof && given.has("replay")) {
        throw std::invalid_argument("--replay applies one sequence, and so excludes a proof");
    }
    if (!demands_proof && !given.has("equivalent-to")) return std::nullopt;
    check::prove::proof_options proving{.equivalent_to = given.text("equivalent-to")};
    if (given.has("equivalent-to") && proving.equivalent_to.empty()) {
        throw std::invalid_argument(
            "--equivalent-to needs a design file, or the name of a built-in");
    }
    if (given.has("timeout")) {
        const std::int64_t seconds = given.integer("timeout", 0, 1e9);
        proving.seconds = seconds == 0 ? 1e9 : static_cast<double>(seconds);
    }
    return proving;
}

check::check_report check_design(const std::string& file, const check::check_options& options,
                                 const std::optional<check::prove::proof_options>& proving) {
    if (designs::kind_of(file) == "switch") {
        const auto design =
            std::make_shared<designs::stream_design>(designs::read_switch_file(file));
        return proving ? check::prove::check_and_prove(design, options, *proving)
                       : check::streams::run_switch_check(design, options);
    }
    const designs::user_design design{designs::read_arbiter_file(file)};
    return proving ? check::prove::check_and_prove(design, options, *proving)
                   : check::run_check(design, options);
}

bool lacks_a_proof(const check::property_result& each) {
    return each.name != "behaves-like" && each.proof &&
           each.proof->outcome == check::proof_outcome::unknown;
}

exit_code run_check(const arguments& given) {
    const check::check_report report =
        check_design(given.file, check_options_of(given), proof_options_of(given));
    write_output(print_report(report, given.text("format")));
    const exit_code code = exit_code_of(report.outcome, given);
    const bool is_unproved =
        given.has("require-proof") &&
        std::any_of(report.properties.begin(), report.properties.end(), lacks_a_proof);
    return code == nothing_failed && is_unproved ? unconfirmed : code;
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
             {.name = "prove",
              .help = "Also prove or refute each property, in --timeout seconds of CPU [60]"},
             {.name = "require-proof", .help = "Prove, and exit with 3 if a proof is left unknown"},
             {.name = "equivalent-to",
              .help = "Prove that it grants as that design file or built-in does",
              .value_name = "OTHER"},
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
