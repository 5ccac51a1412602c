#include "tb/scenario/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "tb/scenario/kinds.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::tb {
namespace {

constexpr double longest_run = 1e11;  // With its warm-up, within the 2^40 slots that a cell counts.

void add_once(std::vector<std::string>& words, const std::string& word) {
    if (!word.empty() && std::find(words.begin(), words.end(), word) == words.end()) {
        words.push_back(word);
    }
}

std::vector<key> leading_keys() {
    std::vector<std::string> fabrics;
    for (const fabric_kind& kind : fabric_kinds()) fabrics.push_back(kind.name);
    return {
        {.name = "name", .type = key_type::text, .help = "A title for results"},
        {.name = "fabric",
         .type = key_type::choice,
         .choices = fabrics,
         .fallback = fabrics.front(),
         .help = "The switch architecture"},
        {.name = "ports",
         .type = key_type::integer,
         .least = 1,
         .most = traffic::max_ports,
         .fallback = "16",
         .help = "Inputs"},
        {.name = "outputs",
         .type = key_type::integer,
         .least = 1,
         .most = traffic::max_ports,
         .fallback_key = "ports",
         .help = "Outputs, or groups of channels"},
    };
}

key traffic_key(const fabric_kind& fabric) {
    std::vector<std::string> choices;
    for (const traffic_kind& kind : traffic_kinds()) {
        if (fabric.slotted != nullptr ? kind.cells != nullptr : kind.packets != nullptr) {
            choices.push_back(kind.name);
        }
    }
    return {.name = "traffic",
            .type = key_type::choice,
            .choices = choices,
            .fallback = fabric.default_traffic,
            .help = "The arrival process"};
}

std::vector<key> run_keys() {
    const std::string time = "slots or mean transfer times";
    return {
        {.name = "seed",
         .type = key_type::integer,
         .fallback = "1",
         .help = "The same seed gives the same result"},
        {.name = "duration",
         .type = key_type::integer,
         .unit = time,
         .least = 1,
         .most = longest_run,
         .left_out = "auto",
         .help = "Measured time; auto stops at the precision"},
        {.name = "warmup",
         .type = key_type::integer,
         .unit = time,
         .most = longest_run,
         .left_out = "auto",
         .help = "Time discarded before measuring; auto detects it"},
        {.name = "precision",
         .most = 1,
         .excludes_least = true,
         .fallback = "0.01",
         .help = "Wanted half-width of the 95% intervals, over the value"},
        {.name = "max-duration",
         .type = key_type::integer,
         .unit = time,
         .least = 1,
         .most = longest_run,
         .left_out = "auto",
         .when = {unless("duration")},
         .help = "Cap on the measured time; auto is a few seconds of the fast engine"},
        {.name = "controls",
         .type = key_type::choice,
         .choices = {"sharpen", "shorten", "off"},
         .fallback = "sharpen",
         .help =
             "Control variates narrow the interval of delay; shorten also stops the run sooner"},
        {.name = "engine",
         .type = key_type::choice,
         .choices = {"systemc", "fast"},
         .fallback = "systemc",
         .help = "The structural model, or the same blocks in a loop"},
        {.name = "model",
         .type = key_type::choice,
         .choices = {"best", "paper"},
         .fallback = "best",
         .help = "Our most accurate oracle, or the paper's with misprints corrected"},
    };
}

std::vector<key> gather() {
    std::vector<key> keys = leading_keys();
    const auto add_owned = [&](key owned, const condition& owner) {
        owned.when.insert(owned.when.begin(), owner);
        keys.push_back(std::move(owned));
    };
    for (const fabric_kind& kind : fabric_kinds()) {
        for (const key& owned : kind.keys) add_owned(owned, {"fabric", {kind.name}});
    }
    for (const fabric_kind& kind : fabric_kinds()) {
        add_owned(traffic_key(kind), {"fabric", {kind.name}});
    }
    for (const fabric_kind& kind : fabric_kinds()) {
        for (const key& owned : kind.traffic_keys) add_owned(owned, {"fabric", {kind.name}});
    }
    for (const traffic_kind& kind : traffic_kinds()) {
        for (const key& owned : kind.keys) add_owned(owned, {"traffic", {kind.name}});
    }
    for (key& general : unit_keys()) keys.push_back(std::move(general));
    for (key& general : run_keys()) keys.push_back(std::move(general));
    return keys;
}

}  // namespace

const std::vector<key>& key_declarations() {
    static const std::vector<key> keys = gather();
    return keys;
}

const std::vector<std::string>& key_names() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> found;
        for (const key& declared : key_declarations()) add_once(found, declared.name);
        return found;
    }();
    return names;
}

std::vector<const key*> declarations_of(std::string_view name) {
    std::vector<const key*> found;
    for (const key& declared : key_declarations()) {
        if (declared.name == name) found.push_back(&declared);
    }
    return found;
}

bool has_type(std::string_view name, key_type type) {
    const std::vector<key>& keys = key_declarations();
    return std::any_of(keys.begin(), keys.end(), [&](const key& declared) {
        return declared.type == type && declared.name == name;
    });
}

key_description describe_key(std::string_view name) {
    const std::vector<const key*> declarations = declarations_of(name);
    const auto merged = [&](auto field, std::string_view separator) {
        std::vector<std::string> words;
        for (const key* declared : declarations) add_once(words, std::invoke(field, *declared));
        return fmt::format("{}", fmt::join(words, separator));
    };
    return {.name = std::string(name),
            .help = merged(&key::help, ". "),
            .values = merged(&key::describe_values, "; or "),
            .unit = merged(&key::unit, " or "),
            .fallback = merged(&key::describe_default, " or "),
            .applies = describe_conditions(declarations)};
}

}  // namespace crosspoint::tb
