#include "designs/file/rtl_module.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "designs/file/literals.hpp"
#include "designs/file/tokens.hpp"
#include "designs/file/toml_table.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

const std::string& identifier(const toml_value& where, const std::string& name) {
    if (!is_verilog_name(name)) {
        throw where.error(fmt::format("{} is no Verilog name", support::in_quotes(name)));
    }
    return name;
}

std::vector<fs::path> existing_paths(const toml_value* list, const fs::path& folder,
                                     fs::file_type type) {
    std::vector<fs::path> paths;
    if (list == nullptr) return paths;
    for (const toml_value& value : list->elements()) {
        paths.push_back(value.existing_path(folder, type));
    }
    return paths;
}

std::string parameter_value(const toml_value& value) {
    if (const auto* flag = value.as<bool>()) return *flag ? "1" : "0";
    if (const auto* real = value.as<double>()) return fmt::format("{:.17e}", *real);
    if (const auto* whole = value.as<std::int64_t>()) {
        if (*whole == static_cast<std::int32_t>(*whole)) return std::to_string(*whole);
        return fmt::format("64'sh{:x}", static_cast<std::uint64_t>(*whole));
    }
    return literal_of_text(value.text(), value.origin);
}

/// As GHDL's -g takes it: a vector is a string of bits, and text has no quotes.
std::string generic_value(const toml_value& value) {
    if (const auto* flag = value.as<bool>()) return *flag ? "true" : "false";
    if (const auto* whole = value.as<std::int64_t>()) return std::to_string(*whole);
    return value.as<double>() != nullptr ? parameter_value(value) : value.text();
}

/// The file's own value replaces that of a list.
void assign(assignments& to, const std::string& name, std::string value) {
    std::erase_if(to, [&](const auto& each) { return each.first == name; });
    to.emplace_back(name, std::move(value));
}

void read_parameters(const toml_value& table, rtl_sources& sources) {
    for (const toml_value& entry : table.entries()) {
        const std::string& name = identifier(entry, entry.key);
        if (entry.as<toml_value::table>() == nullptr) {
            assign(sources.parameters, name,
                   is_vhdl(sources.files.front()) ? generic_value(entry) : parameter_value(entry));
            continue;
        }
        for (const toml_value& inner : entry.entries()) {
            assign(sources.parameters, fmt::format("{}.{}", name, identifier(inner, inner.key)),
                   parameter_value(inner));
        }
    }
}

void read_files(const toml_value& root, const fs::path& folder, rtl_sources& sources) {
    if (const toml_value* libraries = root.find("vhdl-libraries")) {
        for (const toml_value& library : libraries->entries()) {
            const std::size_t first = sources.files.size();
            for (const fs::path& file : existing_paths(&library, folder, fs::file_type::regular)) {
                add_source(file, sources, folder);
            }
            for (std::size_t i = first; i < sources.files.size(); ++i) {
                sources.vhdl_libraries.emplace_back(sources.files[i],
                                                    identifier(library, library.key));
            }
        }
    }
    const toml_value& files = root.require("files", "the design's Verilog or VHDL files");
    for (const fs::path& file : existing_paths(&files, folder, fs::file_type::regular)) {
        add_source(file, sources, folder);
    }
    if (sources.files.empty()) throw files.error("names no file");
    if (std::any_of(sources.files.begin(), sources.files.end(), is_vhdl) &&
        !std::all_of(sources.files.begin(), sources.files.end(), is_vhdl)) {
        throw files.error(
            "mixes VHDL and Verilog. Translate the VHDL with `ghdl --synth --out=verilog` first");
    }
}

rtl_sources read_sources(const toml_value& root, const fs::path& folder) {
    rtl_sources sources;
    sources.include_folders =
        existing_paths(root.find("include-dirs"), folder, fs::file_type::directory);
    sources.library_folders =
        existing_paths(root.find("library-dirs"), folder, fs::file_type::directory);
    read_files(root, folder, sources);
    const toml_value& top = root.require("top", "the module to check");
    sources.top = identifier(top, top.text());
    if (const toml_value* table = root.find("parameters")) read_parameters(*table, sources);
    if (const toml_value* table = root.find("defines")) {
        for (const toml_value& entry : table->entries()) {
            if (entry.as<bool>() != nullptr && !entry.boolean()) {
                std::erase_if(sources.defines,
                              [&](const auto& each) { return each.first == entry.key; });
                continue;
            }
            assign(sources.defines, identifier(entry, entry.key),
                   entry.as<std::string>() != nullptr ? entry.text() : parameter_value(entry));
        }
    }
    if (const toml_value* flag = root.find("assertions")) sources.assertions = flag->boolean();
    return sources;
}

void read_port_names(const toml_value& names, signal_spec& signal) {
    for (const toml_value& name : names.elements()) {
        const bool active_low = name.text().starts_with('!');
        if (signal.present() && active_low != signal.active_low) {
            throw name.error("either all ports of a list are active low, or none");
        }
        signal.active_low = active_low;
        signal.ports.push_back(name.text().substr(active_low ? 1 : 0));
    }
    if (!signal.present()) throw names.error("names no port");
}

std::vector<tie_spec> read_ties(const toml_value* table) {
    std::vector<tie_spec> ties;
    if (table == nullptr) return ties;
    for (const toml_value& entry : table->entries()) {
        tie_spec tie{entry.origin, entry.key, {}};
        for (const toml_value& value : entry.elements()) {
            tie.values.push_back(value.as<bool>() != nullptr
                                     ? -std::int64_t{value.boolean()}
                                     : value.integer(-1, std::numeric_limits<std::int64_t>::max()));
        }
        if (tie.values.empty()) throw entry.error("has no value");
        ties.push_back(std::move(tie));
    }
    return ties;
}

/// "c[0].req" gives "c.req". A name without a member gives nothing.
void add_member(std::string_view name, std::vector<std::string>& to) {
    std::string path;
    bool in_index = false;
    for (const char each : name) {
        in_index = in_index || each == '[';
        if (!in_index && each != ' ') path += each;
        in_index = in_index && each != ']';
    }
    if (path.find('.') != std::string::npos && std::count(to.begin(), to.end(), path) == 0) {
        to.push_back(path);
    }
}

std::vector<std::string> driven_members(const toml_value& root, const toml_value& signals) {
    constexpr std::array<std::string_view, 8> outputs{"grant",    "grant-index", "grant-valid",
                                                      "data-out", "in-ready",    "out-valid",
                                                      "out-data", "out-last"};
    std::vector<std::string> members;
    for (const toml_value& role : signals.entries()) {
        if (std::count(outputs.begin(), outputs.end(), role.key) != 0) continue;
        for (const std::string& name : read_signal(&role).ports) add_member(name, members);
    }
    for (const char* key : {"tie", "vary"}) {
        const toml_value* table = root.find(key);
        if (table == nullptr) continue;
        for (const toml_value& entry : table->entries()) add_member(entry.key, members);
    }
    return members;
}

}  // namespace

bool is_vhdl(const fs::path& file) {
    const std::string extension = support::lower_case(file.extension().string());
    return extension == ".vhd" || extension == ".vhdl";
}

signal_spec read_signal(const toml_value* value) {
    signal_spec signal;
    if (value == nullptr) return signal;
    signal.origin = value->origin;
    if (value->as<toml_value::table>() == nullptr) {
        read_port_names(*value, signal);
        return signal;
    }
    value->allow_only({"name", "transposed", "reversed"});
    read_port_names(value->require("name", "the port"), signal);
    if (const toml_value* flag = value->find("transposed")) signal.transposed = flag->boolean();
    if (const toml_value* reversed = value->find("reversed")) {
        if (reversed->as<bool>() != nullptr) {
            signal.reverse_inputs = signal.reverse_outputs = reversed->boolean();
        } else {
            signal.reverse_inputs = reversed->one_of({"inputs", "outputs"}) == 0;
            signal.reverse_outputs = !signal.reverse_inputs;
        }
    }
    return signal;
}

rtl_module read_rtl_module(const toml_value& root, const fs::path& folder,
                           unsigned usual_reset_cycles) {
    rtl_module rtl;
    rtl.sources = read_sources(root, folder);
    const toml_value& signals = root.require("signals", "the table of port names");
    rtl.clock = read_signal(signals.find("clock"));
    rtl.reset = read_signal(signals.find("reset"));
    rtl.ties = read_ties(root.find("tie"));
    rtl.sources.driven_members = driven_members(root, signals);
    rtl.reset_cycles = root.number_or("reset-cycles", 1, 100'000, usual_reset_cycles);
    if (const toml_value* state = root.find("power-up")) {
        rtl.power_up = static_cast<power_up_state>(state->one_of({"zeros", "ones", "random"}));
    }
    return rtl;
}

std::string kind_of(const fs::path& design_file) {
    const toml_value root = read_toml(design_file.string());
    const toml_value& kind = root.require("kind", R"("arbiter", "scheduler" or "switch")");
    const std::vector<std::string_view> kinds{"arbiter", "scheduler", "switch"};
    return std::string{kinds[kind.one_of(kinds)]};
}

}  // namespace crosspoint::designs
