#include "designs/file/rtl_keys.hpp"

#include <fmt/core.h>

#include <limits>

#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

bool consists_of(std::string_view text, std::string_view characters) {
    return !text.empty() && text.find_first_not_of(characters) == std::string_view::npos;
}

const std::string& identifier(const toml_value& where, const std::string& name) {
    if (!consists_of(support::lower_case(name), "abcdefghijklmnopqrstuvwxyz0123456789_")) {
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

bool is_sized_literal(std::string_view text) {
    const std::size_t tick = text.find('\'');
    return tick != std::string_view::npos && consists_of(text.substr(0, tick), "0123456789") &&
           consists_of(support::lower_case(text.substr(tick + 1)), "0123456789abcdefhos_");
}

std::string parameter_value(const toml_value& value) {
    if (const auto* flag = value.as<bool>()) return *flag ? "1" : "0";
    if (const auto* real = value.as<double>()) return fmt::format("{:.17e}", *real);
    if (const auto* whole = value.as<std::int64_t>()) {
        if (*whole == static_cast<std::int32_t>(*whole)) return std::to_string(*whole);
        return fmt::format("64'sh{:x}", static_cast<std::uint64_t>(*whole));
    }
    if (is_sized_literal(value.text())) return value.text();
    if (value.text().find_first_of("\"\\\n") != std::string::npos) {
        throw value.error("Verilator takes no quote, backslash or line end in a parameter");
    }
    return fmt::format("\"{}\"", value.text());
}

rtl_sources read_sources(const toml_value& root, const fs::path& folder) {
    rtl_sources sources;
    const toml_value& files = root.require("files", "the design's Verilog files");
    sources.files = existing_paths(&files, folder, fs::file_type::regular);
    if (sources.files.empty()) throw files.error("names no file");
    sources.include_folders =
        existing_paths(root.find("include-dirs"), folder, fs::file_type::directory);
    sources.library_folders =
        existing_paths(root.find("library-dirs"), folder, fs::file_type::directory);
    const toml_value& top = root.require("top", "the module to check");
    sources.top = identifier(top, top.text());
    if (const toml_value* table = root.find("parameters")) {
        for (const toml_value& entry : table->entries()) {
            sources.parameters.emplace_back(identifier(entry, entry.key), parameter_value(entry));
        }
    }
    if (const toml_value* table = root.find("defines")) {
        for (const toml_value& entry : table->entries()) {
            if (entry.as<bool>() != nullptr && !entry.boolean()) continue;
            sources.defines.emplace_back(
                identifier(entry, entry.key),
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

signal_specs read_signals(const toml_value& table) {
    table.allow_only({"clock", "reset", "request", "grant", "grant-index", "grant-valid", "ready",
                      "acknowledge", "enable", "start"});
    const auto role = [&](std::string_view name) { return read_signal(table.find(name)); };
    signal_specs signals{.clock = role("clock"),
                         .reset = role("reset"),
                         .request = read_signal(&table.require("request", "the request port")),
                         .grant = role("grant"),
                         .grant_index = role("grant-index"),
                         .grant_valid = role("grant-valid"),
                         .ready = role("ready"),
                         .acknowledge = role("acknowledge"),
                         .enable = role("enable"),
                         .start = role("start")};
    if (!signals.grant.present() &&
        !(signals.grant_index.present() && signals.grant_valid.present())) {
        throw table.error("needs `grant`, or both `grant-index` and `grant-valid`");
    }
    return signals;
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

}  // namespace

rtl_spec read_rtl(const toml_value& root, const fs::path& folder, unsigned latency_cycles) {
    rtl_spec rtl{.sources = read_sources(root, folder),
                 .signals = read_signals(root.require("signals", "the table of port names")),
                 .ties = read_ties(root.find("tie")),
                 .latency_cycles = latency_cycles,
                 .interval_cycles = root.number_or("interval", 1, most_cycles, 1),
                 // Long enough to flush pipeline registers that have no reset.
                 .reset_cycles = root.number_or("reset-cycles", 1, 100'000, latency_cycles + 2)};
    if (const toml_value* state = root.find("power-up")) {
        rtl.power_up = static_cast<power_up_state>(state->one_of({"zeros", "ones", "random"}));
    }
    if (!rtl.signals.clock.present() && (latency_cycles > 0 || rtl.interval_cycles > 1)) {
        throw root.find("signals")->error("a latency or an interval needs a `clock`");
    }
    return rtl;
}

}  // namespace crosspoint::designs
