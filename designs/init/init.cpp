#include "designs/init/init.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <stdexcept>

#include "designs/file/literals.hpp"
#include "designs/init/draft.hpp"
#include "designs/init/draft_text.hpp"
#include "designs/init/source_search.hpp"
#include "designs/verilator/build.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

/// "4", or "32'd4".
std::optional<std::int64_t> plain_number(std::string_view text) {
    if (const std::size_t tick = text.find("'d"); tick != std::string_view::npos) {
        text.remove_prefix(tick + 2);
    }
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc{} && end == text.end() ? std::optional{value} : std::nullopt;
}

/// A value for a parameter whose default would leave nothing to check, or that has none.
std::optional<draft_line> better_default(const declared_parameter& parameter) {
    const name_words words{parameter.name};
    const std::optional<std::int64_t> value = plain_number(parameter.fallback);
    const bool is_unset = parameter.fallback.empty();
    const bool sizes_data = words.has({"data", "payload", "dw"}) &&
                            (words.has({"width", "w", "bits", "dw"}) || is_unset);
    const bool counts_ports =
        (words.has({"num", "n", "count", "nr"}) &&
         words.has({"in", "inp", "input", "inputs", "out", "oup", "output", "outputs", "req",
                    "reqs", "requesters", "requests", "flows", "ports", "clients", "s", "m"})) ||
        (words.all().size() == 1 && words.has({"n", "ports", "inputs", "outputs"}));
    const std::string why = is_unset ? "it has no default" : "its default is " + parameter.fallback;
    if (sizes_data && (is_unset || value.value_or(8) < 8)) {
        return draft_line{parameter.name, "16", why, true};
    }
    if (is_unset || (counts_ports && value.value_or(2) < 2)) {
        return draft_line{parameter.name, "4", why, true};
    }
    return std::nullopt;
}

/// The value of `--parameter`, for the file. TOML has no leading zeros, and a generic that has them
/// is a string of bits.
std::string toml_parameter(const std::string& text, bool is_generic) {
    if (text == "true" || text == "false") return text;
    const std::optional<std::int64_t> number = plain_number(text);
    if (!number || text.find('\'') != std::string::npos) {
        const bool is_real = is_decimal_literal(text) && text.find('.') != std::string::npos;
        return is_real ? text : toml_string(text);
    }
    const std::string digits = std::to_string(*number);
    return is_generic && digits != text ? toml_string(text) : digits;
}

/// The same for Verilator.
std::string verilog_parameter(const std::string& text) {
    if (text == "true" || text == "false") return text == "true" ? "1" : "0";
    return is_decimal_literal(text) ? toml_parameter(text, false)
                                    : literal_of_text(text, "--parameter");
}

std::vector<draft_line> choose_parameters(const declared_unit& top, const assignments& given,
                                          rtl_sources& sources) {
    const bool is_generic = is_vhdl(sources.files.front());
    std::vector<draft_line> lines;
    for (const auto& [name, text] : given) {
        lines.push_back({name, toml_parameter(text, is_generic)});
        // It replaces the value of a list.
        std::erase_if(sources.parameters,
                      [&key = name](const auto& each) { return each.first == key; });
        sources.parameters.emplace_back(parameter_name(name, "--parameter"),
                                        is_generic ? text : verilog_parameter(text));
    }
    for (const declared_parameter& parameter : top.parameters) {
        const bool is_given = std::any_of(
            sources.parameters.begin(), sources.parameters.end(), [&](const auto& each) {
                return support::lower_case(each.first) == support::lower_case(parameter.name);
            });
        const std::optional<draft_line> better =
            is_given ? std::nullopt : better_default(parameter);
        if (!better) continue;
        lines.push_back(*better);
        sources.parameters.emplace_back(better->key, better->value);
    }
    return lines;
}

bool has_fields(const shape& type) {
    return type.is == shape::form::record ||
           (type.is == shape::form::array && has_fields(type.parts.front()));
}

/// A record goes by its fields, unless its own name says that all of it is data.
void add_named_ports(const std::string& name, const shape& type, bool is_input,
                     std::vector<named_port>& to) {
    if (!has_fields(type) || name_words{name}.has({"data", "payload"})) {
        const bool has_rows = type.is == shape::form::array && type.parts.front().width() > 1;
        return to.push_back({name, is_input, type.width(), has_rows ? type.size() : 1});
    }
    if (type.is == shape::form::record) {
        for (const shape& field : type.parts) {
            add_named_ports(name + '.' + field.name, field, is_input, to);
        }
        return;
    }
    for (std::size_t rank = 0; rank < type.size(); ++rank) {
        add_named_ports(
            fmt::format("{}[{}]", name, type.lowest() + static_cast<std::int64_t>(rank)),
            type.parts.front(), is_input, to);
    }
}

std::string toml_paths(const std::vector<fs::path>& paths, const init_request& request) {
    std::vector<std::string> texts;
    texts.reserve(paths.size());
    for (const fs::path& path : paths) {
        texts.push_back((request.files.front().is_absolute()
                             ? path
                             : fs::weakly_canonical(path).lexically_proximate(
                                   fs::weakly_canonical(fs::absolute(request.folder / "."))))
                            .string());
    }
    return toml_strings(texts, true);
}

/// Completes `sources` with the files that they need, and returns the keys that say so. A `.f` list
/// is taken to be complete.
std::vector<draft_line> gather_sources(const init_request& request, rtl_sources& sources,
                                       declared_unit& top) {
    std::vector<fs::path> listed, folders;
    for (const fs::path& file : request.files) {
        if (!fs::is_regular_file(file)) {
            throw std::invalid_argument("there is no file " + file.string());
        }
        listed.push_back(fs::absolute(file).lexically_normal());
        add_source(listed.back(), sources);
    }
    if (sources.files.empty()) {
        throw std::invalid_argument(request.files.front().string() + ": names no file");
    }
    for (const fs::path& folder : request.include_folders) {
        folders.push_back(fs::absolute(folder).lexically_normal());
    }
    const found_sources found = find_sources(sources.files, request.top);
    top = found.top;
    sources.top = top.name;
    const bool searches = sources.files == listed;
    const std::size_t given_folders = folders.size();
    if (searches) listed = sources.files = found.files;
    for (const fs::path& folder : found.include_folders) {
        const auto holds = [&](const fs::path& file) { return file.parent_path() == folder; };
        if (searches && std::none_of(listed.begin(), listed.end(), holds) &&
            std::find(folders.begin(), folders.end(), folder) == folders.end()) {
            folders.push_back(folder);
        }
    }
    sources.include_folders.insert(sources.include_folders.end(), folders.begin(), folders.end());

    const auto line = [&](const char* key, const std::vector<fs::path>& paths, bool is_guess) {
        return draft_line{key, toml_paths(paths, request), is_guess ? "found nearby" : "",
                          is_guess};
    };
    std::vector<draft_line> lines{line("files", listed, searches && found.has_added_files)};
    if (!folders.empty()) {
        lines.push_back(line("include-dirs", folders, folders.size() > given_folders));
    }
    lines.push_back({"top", toml_string(top.name)});
    return lines;
}

}  // namespace

design_draft draft_design_file(const init_request& request) {
    rtl_sources sources;
    declared_unit top;
    const std::vector<draft_line> source_lines = gather_sources(request, sources, top);
    const std::vector<draft_line> parameters = choose_parameters(top, request.parameters, sources);
    std::vector<draft_line> defines;
    for (const auto& [name, value] : request.defines) {
        sources.defines.emplace_back(name, value.empty() ? "1" : value);
        defines.push_back({name, value.empty() ? "true" : toml_string(value)});
    }

    const module_outline outline = outline_design(sources);
    std::vector<named_port> ports;
    for (const port& each : outline.ports) {
        // The type of an interface's member has that member as its field.
        add_named_ports(
            has_fields(each.type) ? each.name.substr(0, each.name.find('.')) : each.name, each.type,
            each.is_input, ports);
    }
    draft guessed = guess_draft(top.name, request.kind, ports, outline.parameters);
    guessed.keys.insert(guessed.keys.end(), source_lines.begin(), source_lines.end());

    design_draft result{.text = "# Written by `crosspoint init`. Look over each guess.\n",
                        .missing = guessed.missing};
    const auto add = [&](const std::string& heading, const std::vector<draft_line>& lines) {
        result.text += toml_section(heading, lines);
        for (const draft_line& line : lines) result.guesses += line.is_guess ? 1 : 0;
    };
    add("", guessed.keys);
    add("parameters", parameters);
    add("defines", defines);
    add("signals", guessed.signals);
    add("tie", guessed.ties);
    if (!guessed.unnamed_inputs.empty()) {
        result.text += fmt::format("\n# These inputs stay at 0, unless [tie] gives a value: {}\n",
                                   fmt::join(guessed.unnamed_inputs, ", "));
    }
    return result;
}

}  // namespace crosspoint::designs
