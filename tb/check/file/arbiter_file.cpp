#include "tb/check/file/arbiter_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>

#include "rtl_models/schedulers/registry.hpp"
#include "tb/check/file/toml_table.hpp"
#include "traffic/text/unicode.hpp"

namespace crosspoint::tb::check {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 12> common_keys{
    "kind",    "ports",    "outputs",      "latency",    "promises", "max-wait",
    "weights", "built-in", "behaves-like", "iterations", "plugin",   "requests-may-drop"};
constexpr std::array<std::string_view, 13> rtl_keys{
    "files", "top",      "include-dirs", "library-dirs", "parameters", "defines",   "signals",
    "tie",   "interval", "reset-cycles", "hold",         "power-up",   "assertions"};

constexpr std::int64_t most_ports = 1024;
constexpr std::int64_t most_cycles = 1024;

unsigned number_or(const toml_value& table, std::string_view key, std::int64_t least,
                   std::int64_t most, unsigned otherwise) {
    const toml_value* value = table.find(key);
    return value != nullptr ? static_cast<unsigned>(value->integer(least, most)) : otherwise;
}

bool consists_of(std::string_view text, std::string_view characters) {
    return !text.empty() && text.find_first_not_of(characters) == std::string_view::npos;
}

const std::string& identifier(const toml_value& where, const std::string& name) {
    if (!consists_of(traffic::lower_case(name), "abcdefghijklmnopqrstuvwxyz0123456789_")) {
        throw where.error(fmt::format("{} is no Verilog name", traffic::in_quotes(name)));
    }
    return name;
}

fs::path existing_path(const toml_value& value, const fs::path& folder, fs::file_type type) {
    fs::path path = folder / value.text();
    std::error_code ignored;
    if (fs::status(path, ignored).type() != type) {
        throw value.error(fmt::format("there is no {} {}",
                                      type == fs::file_type::directory ? "folder" : "file",
                                      path.string()));
    }
    return path;
}

std::vector<fs::path> existing_paths(const toml_value* list, const fs::path& folder,
                                     fs::file_type type) {
    std::vector<fs::path> paths;
    if (list == nullptr) return paths;
    for (const toml_value& value : list->elements()) {
        paths.push_back(existing_path(value, folder, type));
    }
    return paths;
}

bool is_sized_literal(std::string_view text) {
    const std::size_t tick = text.find('\'');
    return tick != std::string_view::npos && consists_of(text.substr(0, tick), "0123456789") &&
           consists_of(traffic::lower_case(text.substr(tick + 1)), "0123456789abcdefhos_");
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

rtl_spec read_rtl(const toml_value& root, const fs::path& folder, unsigned latency_cycles) {
    rtl_spec rtl{.sources = read_sources(root, folder),
                 .signals = read_signals(root.require("signals", "the table of port names")),
                 .ties = read_ties(root.find("tie")),
                 .latency_cycles = latency_cycles,
                 .interval_cycles = number_or(root, "interval", 1, most_cycles, 1),
                 // Long enough to flush pipeline registers that have no reset.
                 .reset_cycles = number_or(root, "reset-cycles", 1, 100'000, latency_cycles + 2)};
    if (const toml_value* state = root.find("power-up")) {
        rtl.power_up = static_cast<power_up_state>(state->one_of({"zeros", "ones", "random"}));
    }
    if (!rtl.signals.clock.present() && (latency_cycles > 0 || rtl.interval_cycles > 1)) {
        throw root.find("signals")->error("a latency or an interval needs a `clock`");
    }
    return rtl;
}

void read_handshake(const toml_value& root, const rtl_spec& rtl, contract& terms) {
    const bool has_taker = rtl.signals.ready.present() || rtl.signals.acknowledge.present();
    if (const toml_value* hold = root.find("hold")) {
        terms.hold =
            static_cast<hold_rule>(hold->one_of({"none", "while-requested", "until-acknowledged"}));
        if (terms.hold == hold_rule::until_acknowledged && !has_taker) {
            throw hold->error("needs `acknowledge` or `ready` under [signals]");
        }
    }
    terms.can_stall = has_taker || terms.hold != hold_rule::none;
    terms.can_pause = rtl.signals.enable.present();
    terms.can_reset = rtl.signals.reset.present();
    terms.latency_steps = (rtl.latency_cycles + rtl.interval_cycles - 1) / rtl.interval_cycles;
    if (rtl.interval_cycles > 1 && terms.can_stall) {
        throw root.find("interval")
            ->error(
                "cannot be combined with `hold`, `ready` or `acknowledge`; put those ports under "
                "[tie]");
    }
}

contract read_contract(const toml_value& root) {
    contract terms;
    terms.is_scheduler =
        root.require("kind", R"("arbiter" or "scheduler")").one_of({"arbiter", "scheduler"}) == 1;
    terms.inputs =
        static_cast<unsigned>(root.require("ports", "the number of inputs").integer(1, most_ports));
    terms.outputs =
        number_or(root, "outputs", 1, most_ports, terms.is_scheduler ? terms.inputs : 1);
    if (!terms.is_scheduler && root.find("outputs") != nullptr) {
        throw root.find("outputs")->error("applies to a scheduler only");
    }
    terms.latency_steps = number_or(root, "latency", 0, most_cycles, 0);
    terms.stated_max_wait = number_or(root, "max-wait", 1, 10'000'000, 0);
    if (const toml_value* flag = root.find("requests-may-drop")) {
        terms.requests_may_drop = flag->boolean();
    }
    if (const toml_value* weights = root.find("weights")) {
        if (terms.is_scheduler) throw weights->error("applies to an arbiter only");
        for (const toml_value& weight : weights->elements()) {
            terms.weights.push_back(static_cast<unsigned>(weight.integer(1, 255)));
        }
        if (terms.weights.size() != terms.inputs) {
            throw weights->error(fmt::format("needs one for each of the {} ports", terms.inputs));
        }
    }
    return terms;
}

property_set read_properties(const toml_value& root, const arbiter_file& file) {
    property_set properties;
    properties.set(index_of(property::single_grant)).set(index_of(property::grant_has_request));
    properties[index_of(property::index_matches_grant)] =
        file.rtl && file.rtl->signals.grant.present() && file.rtl->signals.grant_index.present();
    properties[index_of(property::grant_held)] = file.terms.hold != hold_rule::none;
    properties[index_of(property::starvation_free)] = file.terms.stated_max_wait != 0;
    if (const toml_value* promises = root.find("promises")) {
        for (const toml_value& promise : promises->elements()) {
            const auto* always = property_names.begin() + index_of(property::index_matches_grant);
            if (std::find(property_names.begin(), always, promise.text()) != always) continue;
            properties.set(
                index_of(property::work_conserving) +
                promise.one_of({"work-conserving", "non-idling", "starvation-free", "fair"}));
        }
    }
    return properties;
}

const std::string& scheduler_name(const toml_value& value) {
    std::vector<std::string_view> names{"round-robin", "random"};
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) names.push_back(kind.name);
    std::ignore = value.one_of(names);
    return value.text();
}

void read_iterations(const toml_value& value, arbiter_file& file) {
    const auto iterates = [](const std::string& name) {
        return !name.empty() && rtl::find_scheduler(rtl::scheduler_of_arbiter(name)).iterates;
    };
    if (file.plugin.empty() && !iterates(file.behaves_like) && !iterates(file.built_in)) {
        throw value.error("needs a `behaves-like`, `built-in` or `plugin` that iterates");
    }
    file.iterations = static_cast<unsigned>(value.integer(1, most_ports));
}

void read_design(const toml_value& root, arbiter_file& file) {
    const fs::path folder = fs::absolute(file.path).parent_path();
    const toml_value* plugin = root.find("plugin");
    const toml_value* built_in = root.find("built-in");
    if (plugin == nullptr && built_in == nullptr) {
        file.rtl = read_rtl(root, folder, file.terms.latency_steps);
        read_handshake(root, *file.rtl, file.terms);
        return;
    }
    if (plugin != nullptr && built_in != nullptr) throw plugin->error("excludes `built-in`");
    for (const std::string_view key : rtl_keys) {
        if (const toml_value* value = root.find(key)) {
            throw value->error("applies to RTL only, not beside `plugin` or `built-in`");
        }
    }
    if (plugin != nullptr) file.plugin = existing_path(*plugin, folder, fs::file_type::regular);
    if (built_in != nullptr) file.built_in = scheduler_name(*built_in);
}

}  // namespace

std::string arbiter_file::design_name() const {
    if (rtl) return rtl->sources.top;
    return plugin.empty() ? built_in : plugin.filename().string();
}

arbiter_file read_arbiter_file(const fs::path& path) {
    const toml_value root = read_toml(path.string());
    std::vector<std::string_view> keys(common_keys.begin(), common_keys.end());
    keys.insert(keys.end(), rtl_keys.begin(), rtl_keys.end());
    root.allow_only(keys);

    arbiter_file file;
    file.path = path;
    file.terms = read_contract(root);
    read_design(root, file);
    file.properties = read_properties(root, file);
    if (const toml_value* name = root.find("behaves-like"))
        file.behaves_like = scheduler_name(*name);
    if (const toml_value* value = root.find("iterations")) read_iterations(*value, file);
    return file;
}

}  // namespace crosspoint::tb::check
