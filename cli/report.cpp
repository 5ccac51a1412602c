#include "explore/report/report.hpp"

#include <fmt/core.h>

#include "cli/chart_options.hpp"
#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "explore/store/tables.hpp"

namespace crosspoint::cli {
namespace {

exit_code report(const arguments& given) {
    const std::filesystem::path folder = given.file;
    const std::filesystem::path file =
        given.has("out") ? given.output("out", {given.text("study"), folder / "sweep.json"})
                         : folder / "report.html";
    const chart_request charts(given);
    const explore::report made = explore::write_report(file, folder, given.text("study"));
    for (const std::string& warning : made.warnings) print_warning(warning);
    if (!given.has("out") && explore::sweep_folder::exists(folder)) {
        explore::refresh_tables(explore::sweep_folder(folder));
    }
    for (const explore::judged_claim& claim : made.claims) {
        write_output(fmt::format("{:<14} {}: {}\n{:14} {}\n", claim.outcome,
                                 printable(claim.section), printable(claim.text), "",
                                 printable(claim.evidence)));
    }
    write_output(printable(file) + '\n');
    charts.draw_from(file);
    return nothing_failed;
}

}  // namespace

command report_command() {
    command declared{
        .name = "report",
        .summary = "Draw a sweep, or a folder of sweeps, as one HTML file",
        .file_name = "DIR",
        .file_help = "What sweep wrote",
        .file_required = true,
        .options = {{.name = "out",
                     .help = "Where to write [DIR/report.html]",
                     .value_name = "FILE"},
                    {.name = "study",
                     .help = "Sections, printed values and claims to set the sweeps against",
                     .value_name = "FILE.toml"}},
        .examples = {"report schedulers",
                     "report schedulers --svg charts --chart delay --y-range 0:20"},
        .action = report};
    for (option& each : chart_options()) declared.options.push_back(std::move(each));
    return declared;
}

}  // namespace crosspoint::cli
