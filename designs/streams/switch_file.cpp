#include "designs/streams/switch_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <set>
#include <tuple>

#include "designs/file/toml_table.hpp"

namespace crosspoint::designs {
namespace {

constexpr std::int64_t most_switch_ports = 1024;

stream_signals read_stream_signals(const toml_value& table, unsigned outputs) {
    table.allow_only({"clock", "reset", "in-valid", "in-ready", "in-data", "in-last",
                      "in-destination", "out-valid", "out-ready", "out-data", "out-last"});
    const auto needs = [&](std::string_view name, std::string_view other) {
        const toml_value* value = table.find(name);
        if (value != nullptr && table.find(other) == nullptr) {
            throw value->error(fmt::format("needs `{}` too", other));
        }
    };
    needs("in-data", "out-data");
    needs("out-data", "in-data");
    needs("out-last", "in-last");
    const auto role = [&](std::string_view name) {
        signal_spec signal = read_signal(table.find(name));
        if (signal.transposed) throw table.find(name)->error("cannot be transposed in a switch");
        return signal;
    };
    std::ignore = table.require("in-valid", "the bit of each input that offers a beat");
    std::ignore = table.require("in-ready", "the bit of each input that accepts a beat");
    if (outputs > 1) {
        std::ignore = table.require(
            "in-destination", "the output that each beat is for; a multiplexer has `outputs = 1`");
    }
    return {role("in-valid"),  role("in-ready"),       role("in-data"),
            role("in-last"),   role("in-destination"), role("out-valid"),
            role("out-ready"), role("out-data"),       role("out-last")};
}

std::vector<std::uint64_t> read_destinations(const toml_value* list, unsigned outputs) {
    std::vector<std::uint64_t> values(outputs);
    std::iota(values.begin(), values.end(), 0);
    if (list == nullptr) return values;
    values = list->numbers(outputs, 0, std::numeric_limits<std::int64_t>::max());
    if (std::set(values.begin(), values.end()).size() < outputs) {
        throw list->error("gives two outputs the same value");
    }
    return values;
}

void read_switch_promises(const toml_value& root, switch_terms& terms) {
    terms.stated_max_wait = root.number_or("max-wait", 1, 10'000'000, 0);
    terms.promises[index_of(switch_property::starvation_free)] = terms.stated_max_wait != 0;
    if (const toml_value* weights = root.find("weights")) {
        for (const std::uint64_t weight : weights->numbers(terms.inputs, 1, 255)) {
            terms.weights.push_back(static_cast<unsigned>(weight));
        }
    }
    const toml_value* promises = root.find("promises");
    if (promises == nullptr) return;
    constexpr std::size_t first = index_of(switch_property::packets_whole);
    const auto* optional = switch_property_names.begin() + first;
    for (const toml_value& promise : promises->elements()) {
        if (std::find(switch_property_names.begin(), optional, promise.text()) != optional)
            continue;
        const std::size_t index = first + promise.one_of({optional, switch_property_names.end()});
        if (index == first && !terms.has_in_last) {
            throw promise.error("`packets-whole` needs `in-last` under [signals]");
        }
        terms.promises.set(index);
    }
}

std::string scenario_text(const toml_value& value) {
    std::vector<std::string> parts;
    for (const toml_value& each : value.elements()) {
        const auto* whole = each.as<std::int64_t>();
        const auto* real = each.as<double>();
        parts.push_back(whole != nullptr  ? fmt::to_string(*whole)
                        : real != nullptr ? fmt::to_string(*real)
                                          : each.text());
    }
    return fmt::to_string(fmt::join(parts, ","));
}

std::vector<written_key> read_claim(const toml_value& root) {
    const toml_value* fabric = root.find("behaves-like");
    const toml_value* keys = root.find("reference");
    if (fabric == nullptr) {
        if (keys != nullptr) throw keys->error("needs `behaves-like`");
        return {};
    }
    std::vector<written_key> claim{{"fabric", fabric->text(), fabric->origin}};
    if (keys == nullptr) return claim;
    for (const toml_value& entry : keys->entries()) {
        claim.push_back({entry.key, scenario_text(entry), entry.origin});
    }
    return claim;
}

}  // namespace

switch_file read_switch_file(const std::filesystem::path& path) {
    const toml_value root = read_toml(path.string());
    std::ignore = root.require("kind", R"("switch")").one_of({"switch"});
    std::vector<std::string_view> keys{"kind",       "ports",       "outputs",      "promises",
                                       "max-wait",   "weights",     "behaves-like", "reference",
                                       "max-packet", "max-latency", "destinations"};
    keys.insert(keys.end(), rtl_module_keys.begin(), rtl_module_keys.end());
    root.allow_only(keys);

    switch_file file;
    file.path = path;
    switch_terms& terms = file.terms;
    terms.inputs = static_cast<unsigned>(
        root.require("ports", "the number of inputs").integer(1, most_switch_ports));
    const toml_value& signals = root.require("signals", "the table of port names");
    const bool has_destination = signals.find("in-destination") != nullptr;
    terms.outputs =
        root.number_or("outputs", 1, most_switch_ports, has_destination ? terms.inputs : 1);
    terms.max_packet = root.number_or("max-packet", 1, 1'000'000, terms.max_packet);
    terms.max_latency =
        root.number_or("max-latency", 1, 100'000'000, static_cast<unsigned>(terms.max_latency));
    // Long enough to flush a few pipeline registers that have no reset.
    file.rtl = read_rtl_module(root, std::filesystem::absolute(path).parent_path(), 8);
    file.signals = read_stream_signals(signals, terms.outputs);
    terms.has_in_last = file.signals.in_last.present();
    terms.has_out_last = file.signals.out_last.present();
    terms.has_out_valid = file.signals.out_valid.present();
    terms.has_out_ready = file.signals.out_ready.present();
    terms.can_reset = file.rtl.reset.present();
    read_switch_promises(root, terms);
    file.destinations = read_destinations(root.find("destinations"), terms.outputs);
    file.claim = read_claim(root);
    return file;
}

}  // namespace crosspoint::designs
