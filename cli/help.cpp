#include "cli/help.hpp"

#include <fmt/core.h>

#include <map>

#include "tb/scenario/catalogue.hpp"

namespace crosspoint::cli {
namespace {

// Plain text for roff, with its line breaks kept.
std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text) {
        escaped += letter == '-'    ? "\\-"
                   : letter == '\\' ? "\\e"
                   : letter == '\n' ? "\n.br\n\\&"
                                    : std::string(1, letter);
    }
    return escaped;
}

std::string roff_item(const std::string& term, const std::string& text) {
    return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(term), roff(text));
}

std::string man_section(const command& described) {
    std::string text = fmt::format(".SS {} {}\n{}.\n", described.name, described.file_name,
                                   roff(described.summary));
    if (described.takes_scenario) text += "It takes the scenario keys below.\n";
    for (const option& each : described.options) {
        text += roff_item(fmt::format("--{} {}", each.name, each.value_name), option_help(each));
    }
    text += ".PP\n.EX\n";
    for (const std::string& example : described.examples)
        text += roff("crosspoint " + example) + '\n';
    return text + ".EE\n";
}

std::string spaced(const std::vector<std::string>& words, std::string_view prefix = {}) {
    std::string text;
    for (const std::string& word : words) text += fmt::format("{}{} ", prefix, word);
    return text;
}

}  // namespace

std::string key_help(const std::string& name) {
    const tb::key_description key = tb::describe_key(name);
    std::string help = fmt::format("{}\n{}", key.help, key.values);
    if (!key.unit.empty()) help += ", in " + key.unit;
    if (!key.fallback.empty()) help += fmt::format(" [{}]", key.fallback);
    if (!key.applies.empty()) help += "\nwhen " + key.applies;
    return help;
}

std::string option_help(const option& described) {
    std::string help = described.help;
    if (!described.choices.empty())
        help +=
            '\n' + tb::key{.name = {}, .type = tb::key_type::choice, .choices = described.choices}
                       .describe_values();
    if (!described.fallback.empty()) help += fmt::format(" [{}]", described.fallback);
    return described.required ? help + " [required]" : help;
}

std::string wrapped(std::string text) {
    constexpr std::size_t width = 70;
    std::size_t line_start = 0;
    std::size_t last_space = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '\n') line_start = at + 1;
        if (text[at] == ' ') last_space = at;
        if (at < line_start + width || last_space <= line_start) continue;
        text[last_space] = '\n';
        line_start = last_space + 1;
    }
    return text;
}

std::string man_page(const std::vector<command>& commands) {
    std::string text = fmt::format(
        ".TH CROSSPOINT 1 \"\" \"crosspoint {}\"\n.SH NAME\ncrosspoint \\- {}\n"
        ".SH SYNOPSIS\n.B crosspoint\n.I command\n[\\fIfile\\fR] [\\fIoptions\\fR]\n.SH COMMANDS\n",
        CROSSPOINT_VERSION, program_summary);
    for (const command& each : commands) text += man_section(each);
    text +=
        ".SH SCENARIO KEYS\nEach is a flag and a key of a TOML file. Flags override the file.\n";
    for (const std::string& name : tb::key_names()) text += roff_item("--" + name, key_help(name));
    return text + ".SH EXIT STATUS\n" + roff(exit_code_help) + '\n';
}

std::string bash_completion(const std::vector<command>& commands) {
    std::map<std::string, std::string> choices;
    for (const tb::key& declared : tb::key_declarations())
        choices[declared.name] += spaced(declared.choices);
    std::string names;
    std::string flags;
    for (const command& each : commands) {
        names += each.name + ' ';
        std::string own = each.takes_scenario ? spaced(tb::key_names(), "--") : "";
        for (const option& flag : each.options) {
            own += fmt::format("--{} ", flag.name);
            choices[flag.name] += spaced(flag.choices);
        }
        flags += fmt::format("            {}) words='{}--help' ;;\n", each.name, own);
    }
    std::string values;
    for (const auto& [name, words] : choices) {
        if (!words.empty()) values += fmt::format("            --{}) words='{}' ;;\n", name, words);
    }
    return fmt::format(R"(_crosspoint() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} words=
    if ((COMP_CWORD == 1)); then
        words='{}help --help --version'
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    else
        case ${{COMP_WORDS[COMP_CWORD - 1]}} in
{}        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _crosspoint crosspoint
)",
                       names, flags, values);
}

}  // namespace crosspoint::cli
