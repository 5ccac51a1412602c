#include "tb/scenario/own_switch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "designs/streams/switch_file.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {
namespace {

bool declares_key(const fabric_kind& kind, std::string_view name) {
    return std::any_of(kind.keys.begin(), kind.keys.end(),
                       [&](const key& each) { return each.name == name; });
}

const fabric_kind& claimed_kind(const designs::written_key& claim) {
    std::vector<std::string_view> names;
    for (const fabric_kind& kind : fabric_kinds()) {
        if (kind.slotted == nullptr || declares_key(kind, "switch-file")) continue;
        if (kind.name == claim.text) return kind;
        names.push_back(kind.name);
    }
    throw std::invalid_argument(fmt::format("{}: {} is none of the fabrics {}", claim.origin,
                                            support::in_quotes(claim.text),
                                            fmt::join(names, ", ")));
}

/// The keys by which the usual builds of a fabric differ, of those that the file leaves open.
std::vector<settings> usual_choosers(const fabric_kind& kind, const settings& stated) {
    const auto is_open = [&](std::string_view name) {
        return declares_key(kind, name) && !stated.entries().contains(name) &&
               !stated.entries().contains(std::string{name} + "-file");
    };
    const auto one = [](const char* name, const char* value) { return settings{{name, value}}; };
    if (is_open("scheduler") && is_open("iterations")) {
        return {one("scheduler", "islip"), one("scheduler", "islip").set("iterations", "4"),
                one("scheduler", "pim").set("iterations", "4")};
    }
    if (is_open("scheduler")) return {one("scheduler", "islip"), one("scheduler", "pim")};
    if (!is_open("arbiter")) return {settings{}};
    return {one("arbiter", "round-robin"), one("arbiter", "random"),
            one("arbiter", "fixed-priority")};
}

}  // namespace

settings implied_by_switch_file(const settings& written) {
    const auto entry = written.entries().find("switch-file");
    if (entry == written.entries().end()) return {};
    const designs::switch_terms terms =
        designs::read_switch_file(entry->second.folder / entry->second.text).terms;
    return {{"fabric", "rtl"},
            {"ports", std::to_string(terms.inputs)},
            {"outputs", std::to_string(terms.outputs)}};
}

fabric_claim claim_of_switch(const designs::switch_file& file) {
    const std::vector<designs::written_key> written =
        file.claim.empty() ? std::vector<designs::written_key>{{"fabric", "fifo", ""}} : file.claim;
    const fabric_kind& kind = claimed_kind(written.front());
    settings stated;
    for (auto each = written.begin() + 1; each != written.end(); ++each) {
        if (!declares_key(kind, each->name)) {
            throw std::invalid_argument(
                fmt::format("{}: is no key of the fabric {}", each->origin, kind.name));
        }
        stated.set(each->name, {each->text, each->origin, file.path.parent_path()});
    }
    const bool has_buffer = stated.entries().contains("buffer");
    fabric_claim claim{
        .fabric = kind.name,
        .fixes_saturation = kind.name == "fifo" || has_buffer,
        .never_idles = (kind.name == "fifo" || kind.name == "output") && !has_buffer};
    for (settings keys : usual_choosers(kind, stated)) {
        for (const auto& [name, entry] : stated.entries()) keys.set(name, entry);
        std::string name = kind.name;
        for (const auto& [key, entry] : keys.entries()) {
            name += fmt::format("{} {} = {}", name == kind.name ? " with" : ",", key, entry.text);
        }
        keys.set("fabric", kind.name).set("ports", std::to_string(file.terms.inputs));
        keys.set("outputs", std::to_string(file.terms.outputs));
        // A stream switch that is full refuses a beat, and loses none.
        if (has_buffer) keys.set("flow-control", "backpressure");
        const scenario checked{settings{keys}.set("load", "0.1")};
        if (checked.has("latency")) claim.pipeline_cycles = checked.count("latency");
        claim.variants.push_back({std::move(keys), std::move(name)});
    }
    return claim;
}

}  // namespace crosspoint::tb
