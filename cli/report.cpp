#include "explore/report/report.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "explore/store/files.hpp"
#include "explore/store/tables.hpp"

namespace crosspoint::cli {
namespace {

exit_code report(const arguments& given) {
    const std::filesystem::path folder = given.file;
    const explore::report made = explore::report_of_folder(folder, given.text("study"));
    for (const std::string& warning : made.warnings) {
        std::fprintf(stderr, "crosspoint: warning: %s\n", printable(warning).c_str());
    }
    const std::string file =
        given.has("out") ? given.text("out") : (folder / "report.html").string();
    explore::write_whole(file, made.html);
    if (!given.has("out") && explore::sweep_folder::exists(folder)) {
        explore::refresh_tables(explore::sweep_folder(folder));
    }
    for (const explore::judged_claim& claim : made.claims) {
        write_output(fmt::format("{:<14} {}: {}\n{:14} {}\n", claim.outcome,
                                 printable(claim.section), printable(claim.text), "",
                                 printable(claim.evidence)));
    }
    write_output(printable(file) + '\n');
    return nothing_failed;
}

}  // namespace

command report_command() {
    return {.name = "report",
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
            .examples = {"report schedulers"},
            .action = report};
}

}  // namespace crosspoint::cli
