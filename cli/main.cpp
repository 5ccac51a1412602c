#include <fmt/format.h>
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <new>
#include <sstream>
#include <stdexcept>

#include "cli/commands.hpp"
#include "cli/help.hpp"
#include "designs/devices/plugin_watch.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"

namespace crosspoint::cli {
namespace {

// clang-format off
std::vector<command> commands() {
    return {
        run_command(),
        solve_command(),
        init_command(),
        check_command(),
        cost_command(),
        fit_command(),
        sweep_command(),
        merge_command(),
        report_command(),
        size_command(),
        list_command(),
    };
}
// clang-format on

std::string examples_text(const std::vector<std::string>& examples) {
    return fmt::format("Examples:\n  crosspoint {}", fmt::join(examples, "\n  crosspoint "));
}

template <class Map>
CLI::Option* add_value(CLI::App& parser, const std::string& name, const std::string& help,
                       Map& into) {
    const auto store = [&into, name](const std::string& value) { into[name] = value; };
    return parser.add_option_function<std::string>("--" + name, store, help)->take_last();
}

void declare(CLI::App& program, const command& declared, arguments& given) {
    CLI::App& parser = *program.add_subcommand(declared.name, declared.summary);
    parser.allow_extras()->footer(examples_text(declared.examples));
    if (!declared.file_name.empty()) {
        // An empty name is most often a shell variable that was never set.
        const auto store = [&given, &declared](const std::string& name) {
            if (name.empty())
                throw std::invalid_argument("the name for " + declared.file_name + " is empty");
            given.file = name;
        };
        parser.add_option_function<std::string>(declared.file_name, store, declared.file_help)
            ->type_name("");
    }
    if (declared.file_repeats) {
        parser.add_option("MORE", given.more_files, "Any number of others")->type_name("");
    }
    for (const option& each : declared.options) {
        if (each.value_name.empty()) {
            parser.add_flag_callback(
                "--" + each.name, [&given, name = each.name] { given.options[name]; }, each.help);
            continue;
        }
        CLI::Option* added =
            add_value(parser, each.name, wrapped(option_help(each)), given.options);
        added->type_name(each.value_name);
        if (each.repeats) added->join(',');
    }
    if (!declared.takes_scenario) return;
    for (const std::string& name : tb::key_names()) {
        add_value(parser, name, wrapped(key_help(name)), given.keys)
            ->type_name("")
            ->group("Scenario keys");
    }
}

// Comes before anything that is missing, since a misspelt flag is the likelier cause.
void refuse_extras(const std::vector<std::string>& extras, const command& chosen) {
    if (extras.empty()) return;
    const auto flag = std::find_if(extras.begin(), extras.end(),
                                   [](const std::string& word) { return word.starts_with('-'); });
    if (flag == extras.end()) {
        throw std::invalid_argument("unexpected argument " + support::in_quotes(extras.front()));
    }
    const std::string written = flag->substr(0, flag->find('='));
    std::vector<std::string> known =
        chosen.takes_scenario ? tb::key_names() : std::vector<std::string>{};
    for (const option& each : chosen.options) known.push_back(each.name);
    for (std::string& name : known) name.insert(0, "--");
    throw std::invalid_argument("unknown option " + support::in_quotes(written) +
                                tb::suggestion(written, known));
}

void complete(const command& chosen, arguments& given) {
    if (chosen.file_required && given.file.empty()) {
        throw std::invalid_argument(fmt::format("{} needs {}", chosen.name, chosen.file_name));
    }
    for (const option& each : chosen.options) {
        if (!each.fallback.empty()) given.options.try_emplace(each.name, each.fallback);
        if (each.required && !given.has(each.name)) {
            throw std::invalid_argument(fmt::format("{} needs --{}", chosen.name, each.name));
        }
        if (each.choices.empty() || !given.has(each.name)) continue;
        static_cast<void>(given.parse(
            {.name = each.name, .type = tb::key_type::choice, .choices = each.choices}));
    }
}

// The words after the program's name, last first, as CLI11 takes them. `help X` is `X --help`.
std::vector<std::string> words_to_parse(std::vector<std::string> words,
                                        const std::vector<std::string>& commands) {
    if (!words.empty() && words.front() == "help") {
        words.erase(words.begin());
        words.emplace_back("--help");
    }
    if (!words.empty() && !words.front().starts_with('-') &&
        std::count(commands.begin(), commands.end(), words.front()) == 0) {
        throw std::invalid_argument("unknown command " + support::in_quotes(words.front()) +
                                    tb::suggestion(words.front(), commands));
    }
    return {words.rbegin(), words.rend()};
}

int run_program(int argc, char** argv) {
    const std::vector<command> known = commands();
    CLI::App program(program_summary, "crosspoint");
    program.set_version_flag("--version", "crosspoint " CROSSPOINT_VERSION);
    const auto add_printer = [&](const char* flag, auto text_of, const char* help) {
        program.add_flag_callback(
            flag,
            [&known, text_of] {
                write_output(text_of(known));
                throw CLI::Success();
            },
            help);
    };
    add_printer("--man-page", man_page, "Print the man page");
    add_printer("--bash-completion", bash_completion, "Print the completion script");
    program.require_subcommand(0, 1);
    arguments given;
    std::vector<std::string> names;
    std::vector<std::string> examples;
    for (const command& each : known) {
        declare(program, each, given);
        names.push_back(each.name);
        examples.push_back(each.examples.front());
    }
    program.footer(examples_text(examples) + "\n\nExit codes: " + exit_code_help);
    try {
        program.parse(words_to_parse({argv + 1, argv + argc}, names));
    } catch (const CLI::ArgumentMismatch& problem) {
        const std::string message = problem.what();
        if (!message.ends_with("missing")) throw;
        throw std::invalid_argument(message.substr(0, message.find(':')) + " needs a value");
    } catch (const CLI::ExtrasError&) {
        throw std::invalid_argument("a command comes first, as in `crosspoint run --ports 4`");
    } catch (const CLI::Success& request) {
        std::ostringstream text;
        program.exit(request, text);
        write_output(text.view());
        return nothing_failed;
    }
    for (const command& each : known) {
        const CLI::App& parser = *program.get_subcommand(each.name);
        if (!parser.parsed()) continue;
        refuse_extras(parser.remaining(), each);
        complete(each, given);
        return each.action(given);
    }
    std::fputs(program.help().c_str(), stderr);
    return bad_input;
}

}  // namespace
}  // namespace crosspoint::cli

int main(int argc, char** argv) {
    std::signal(SIGXFSZ, SIG_IGN);  // A limit on file sizes is then an error like a full disk.
    crosspoint::designs::watch_plugins(crosspoint::cli::bad_input);
    try {
        return crosspoint::cli::run_program(argc, argv);
    } catch (const std::bad_alloc&) {
        std::fputs("crosspoint: out of memory; the page Limits of the manual says what takes it\n",
                   stderr);
    } catch (const std::exception& problem) {
        std::fprintf(stderr, "crosspoint: %s\n", problem.what());
    }
    return crosspoint::cli::bad_input;
}
