#include "designs/init/init.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "cli/commands.hpp"
#include "support/output_file.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> repeated_values(const arguments& given, const std::string& option) {
    std::vector<std::string> values;
    std::istringstream list{given.text(option)};
    for (std::string value; std::getline(list, value, ',');) values.push_back(value);
    return values;
}

designs::assignments assignments_in(const arguments& given, const std::string& option,
                                    bool needs_value) {
    designs::assignments all;
    for (const std::string& text : repeated_values(given, option)) {
        const std::size_t equals = std::min(text.find('='), text.size());
        const std::string name = text.substr(0, equals);
        const std::string value = text.substr(std::min(equals + 1, text.size()));
        const bool is_name = support::lower_case(name).find_first_not_of(
                                 "abcdefghijklmnopqrstuvwxyz0123456789_.") == std::string::npos;
        if (name.empty() || !is_name || (needs_value && value.empty())) {
            throw std::invalid_argument(
                fmt::format("--{} takes NAME=VALUE, not {}", option, support::in_quotes(text)));
        }
        std::erase_if(all, [&](const auto& earlier) { return earlier.first == name; });
        all.emplace_back(name, value);
    }
    return all;
}

/// That of the file which standard output is redirected to, or else the current one.
fs::path folder_of_standard_output() {
    std::error_code error;
    const fs::path target = fs::read_symlink("/proc/self/fd/1", error);
    return !error && fs::is_regular_file(target, error) ? target.parent_path() : fs::path{};
}

exit_code run_init(const arguments& given) {
    const fs::path out = given.text("out");
    if (given.has("out") && (out.empty() || fs::is_regular_file(out))) {
        throw std::invalid_argument("--out needs the name of a file that does not exist yet");
    }
    designs::init_request request{
        .files = {given.file},
        .top = given.text("top"),
        .kind = given.text("kind"),
        .parameters = assignments_in(given, "parameter", true),
        .defines = assignments_in(given, "define", false),
        .folder = out.empty() ? folder_of_standard_output() : out.parent_path()};
    request.files.insert(request.files.end(), given.more_files.begin(), given.more_files.end());
    for (const std::string& folder : repeated_values(given, "include-dir")) {
        request.include_folders.emplace_back(folder);
    }
    const designs::design_draft written = designs::draft_design_file(request);
    if (out.empty()) {
        write_output(written.text);
    } else {
        support::write_whole(out, written.text);
        tell(fmt::format("Wrote {}, in which {} guesses are marked.", out.string(),
                         written.guesses));
    }
    if (!written.missing.empty()) {
        print_warning(fmt::format("no port was recognised as {}; name it under [signals]",
                                  fmt::join(written.missing, ", or as ")));
    }
    return nothing_failed;
}

}  // namespace

command init_command() {
    const auto repeating = [](const char* name, const char* help, const char* value_name) {
        return option{.name = name, .help = help, .value_name = value_name, .repeats = true};
    };
    return {
        .name = "init",
        .summary = "Write the file that `check` needs, from a module's ports",
        .file_name = "FILE",
        .file_help = "Verilog, VHDL or a .f list; the files that it needs are looked for nearby",
        .file_required = true,
        .file_repeats = true,
        .options = {{.name = "top",
                     .help = "The module or entity [the one that no other uses]",
                     .value_name = "NAME"},
                    {.name = "kind",
                     .help = "What the design is [guessed]",
                     .value_name = "KIND",
                     .choices = {"arbiter", "scheduler", "switch"}},
                    repeating("parameter", "Sets a parameter or generic", "NAME=VALUE"),
                    repeating("define", "Defines a macro", "NAME[=VALUE]"),
                    repeating("include-dir", "A folder of included files", "DIR"),
                    {.name = "out",
                     .help = "A new file to write [standard output]",
                     .value_name = "FILE.toml"}},
        .examples = {"init examples/stream_switch/stream_switch.sv --top stream_switch",
                     "init arbiter.vhd --parameter Width=8 --out arbiter.toml"},
        .action = run_init};
}

}  // namespace crosspoint::cli
