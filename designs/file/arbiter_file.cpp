#include "designs/file/arbiter_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "designs/file/rtl_keys.hpp"
#include "rtl_models/schedulers/registry.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 15> common_keys{
    "kind",    "ports",    "outputs",      "latency",    "promises", "max-wait",
    "weights", "built-in", "behaves-like", "iterations", "plugin",   "requests-may-drop",
    "parks",   "grants",   "priorities"};

std::vector<std::string_view> rtl_keys() {
    std::vector<std::string_view> keys(rtl_module_keys.begin(), rtl_module_keys.end());
    keys.insert(keys.end(), {"interval", "hold", "vary", "buffered"});
    return keys;
}

constexpr std::int64_t most_ports = 1024;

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
    terms.can_reset = rtl.reset.present();
    terms.latency_steps = (rtl.latency_cycles + rtl.interval_cycles - 1) / rtl.interval_cycles;
    if (rtl.interval_cycles > 1 && terms.can_stall) {
        throw root.find("interval")
            ->error(
                "cannot be combined with `hold`, `ready` or `acknowledge`; put those ports under "
                "[tie]");
    }
}

/// Refuses the signals of a stream where they can have no meaning.
void read_stream_signals(const toml_value& root, const rtl_spec& rtl, contract& terms) {
    const toml_value& signals = *root.find("signals");
    for (const char* role : {"last", "data-in"}) {
        const toml_value* signal = signals.find(role);
        if (signal == nullptr) continue;
        if (terms.is_scheduler) {
            throw signal->error(R"(applies to an arbiter only; a crossbar is kind = "switch")");
        }
        if (rtl.interval_cycles > 1) throw signal->error("cannot be combined with `interval`");
    }
    terms.has_last = rtl.signals.last.present();
    if (terms.has_last && (terms.hold == hold_rule::while_requested || terms.grants > 1)) {
        throw signals.find("last")->error(
            R"(cannot be combined with `grants` or hold = "while-requested")");
    }
    if (terms.grants > 1 && rtl.signals.grant_index.present()) {
        throw signals.find("grant-index")->error("names one winner; with `grants`, use `grant`");
    }
}

std::vector<unsigned> number_for_each_port(const toml_value* list, std::int64_t least,
                                           std::int64_t most, unsigned ports) {
    if (list == nullptr) return {};
    const std::vector<std::uint64_t> numbers = list->numbers(ports, least, most);
    return {numbers.begin(), numbers.end()};
}

contract read_contract(const toml_value& root) {
    contract terms;
    terms.is_scheduler =
        root.require("kind", R"("arbiter" or "scheduler")").one_of({"arbiter", "scheduler"}) == 1;
    terms.inputs =
        static_cast<unsigned>(root.require("ports", "the number of inputs").integer(1, most_ports));
    terms.outputs = root.number_or("outputs", 1, most_ports, terms.is_scheduler ? terms.inputs : 1);
    if (!terms.is_scheduler && root.find("outputs") != nullptr) {
        throw root.find("outputs")->error("applies to a scheduler only");
    }
    terms.latency_steps = root.number_or("latency", 0, most_cycles, 0);
    terms.stated_max_wait = root.number_or("max-wait", 1, 10'000'000, 0);
    if (const toml_value* flag = root.find("requests-may-drop")) {
        terms.requests_may_drop = flag->boolean();
    }
    if (const toml_value* flag = root.find("parks")) terms.parks = flag->boolean();
    for (const char* key : {"weights", "grants", "priorities"}) {
        if (terms.is_scheduler && root.find(key) != nullptr) {
            throw root.find(key)->error("applies to an arbiter only");
        }
    }
    terms.grants = root.number_or("grants", 1, most_ports, 1);
    terms.weights = number_for_each_port(root.find("weights"), 1, 255, terms.inputs);
    terms.priorities = number_for_each_port(root.find("priorities"), 0, 65'535, terms.inputs);
    return terms;
}

property_set read_properties(const toml_value& root, const arbiter_file& file) {
    property_set properties;
    properties.set(index_of(property::single_grant)).set(index_of(property::grant_has_request));
    properties[index_of(property::index_matches_grant)] =
        file.rtl && file.rtl->signals.grant.present() && file.rtl->signals.grant_index.present();
    properties[index_of(property::grant_held)] = file.terms.hold != hold_rule::none;
    properties[index_of(property::starvation_free)] = file.terms.stated_max_wait != 0;
    properties[index_of(property::priority_order)] = !file.terms.priorities.empty();
    properties[index_of(property::packets_whole)] = file.terms.has_last;
    properties[index_of(property::data_intact)] = file.rtl && file.rtl->signals.data_in.present();
    if (const toml_value* promises = root.find("promises")) {
        for (const toml_value& promise : promises->elements()) {
            // It does no harm to promise what is checked anyway.
            const auto* named =
                std::find(property_names.begin(), property_names.end(), promise.text());
            if (named != property_names.end() && properties[named - property_names.begin()]) {
                continue;
            }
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
        read_stream_signals(root, *file.rtl, file.terms);
        return;
    }
    if (plugin != nullptr && built_in != nullptr) throw plugin->error("excludes `built-in`");
    for (const std::string_view key : rtl_keys()) {
        if (const toml_value* value = root.find(key)) {
            throw value->error("applies to RTL only, not beside `plugin` or `built-in`");
        }
    }
    if (plugin != nullptr) file.plugin = plugin->existing_path(folder, fs::file_type::regular);
    if (built_in != nullptr) file.built_in = scheduler_name(*built_in);
}

}  // namespace

std::string arbiter_file::design_name() const {
    if (rtl) return rtl->sources.top;
    return plugin.empty() ? built_in : plugin.filename().string();
}

arbiter_file read_arbiter_file(const fs::path& path) {
    const toml_value root = read_toml(path.string());
    std::vector<std::string_view> keys = rtl_keys();
    keys.insert(keys.begin(), common_keys.begin(), common_keys.end());
    root.allow_only(keys);

    arbiter_file file;
    file.path = path;
    file.terms = read_contract(root);
    read_design(root, file);
    file.properties = read_properties(root, file);
    if (const toml_value* name = root.find("behaves-like")) {
        file.behaves_like = scheduler_name(*name);
        if (file.terms.grants > 1) throw name->error("no built-in has several `grants`");
    }
    if (const toml_value* value = root.find("iterations")) read_iterations(*value, file);
    return file;
}

}  // namespace crosspoint::designs
