#include "tb/fabrics/staged.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "tb/oracles/stage_oracles.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/stages.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/stage_monitor.hpp"

namespace crosspoint::tb {
namespace {

// These two choose an element's oracles and tables, which the whole fabric does not have.
bool shapes_hardware(const key& declared) {
    return declared.name != "model" && declared.name != "breakdown";
}

std::vector<key> stage_keys(const std::vector<fabric_kind>& elements, double least_radix,
                            std::string usual_radix) {
    key element{.name = "element",
                .type = key_type::choice,
                .fallback = "output",
                .help = "The fabric of each switch in a stage, which takes its usual keys"};
    for (const fabric_kind& kind : elements) element.choices.push_back(kind.name);
    std::vector<key> keys{{.name = "radix",
                           .type = key_type::integer,
                           .least = least_radix,
                           .most = traffic::max_ports,
                           .fallback = std::move(usual_radix),
                           .help = "Inputs, and outputs, of each switch in a stage"},
                          element};
    for (const fabric_kind& kind : elements) {
        for (key own : kind.keys) {
            own.when.insert(own.when.begin(), {"element", {kind.name}});
            if (shapes_hardware(own)) keys.push_back(std::move(own));
        }
    }
    return keys;
}

// One element as a switch of its own. Its sizes are resolved already, so it needs no units.
scenario element_of(const scenario& subject, unsigned width, std::uint64_t seed) {
    settings keys{{"fabric", subject.text("element")},
                  {"ports", std::to_string(width)},
                  {"seed", std::to_string(seed)},
                  {"engine", subject.text("engine")}};
    const auto& kinds = fabric_kinds();
    const auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const fabric_kind& each) {
        return subject.is("element", each.name);
    });
    for (const auto& [name, value] : subject.values()) {
        const bool is_own =
            std::any_of(kind->keys.begin(), kind->keys.end(), [&, &wanted = name](const key& each) {
                return each.name == wanted && shapes_hardware(each);
            });
        if (!is_own || !subject.given(name) || !subject.has(name)) continue;
        keys.set(name, {to_text(value), subject.written().entries().at(name).origin, {}});
    }
    try {
        return scenario(keys);
    } catch (const std::invalid_argument& problem) {
        throw std::invalid_argument(
            fmt::format("{} (for an `element` of {} ports)", problem.what(), width));
    }
}

void validate_stages(const scenario& subject) {
    const unsigned ports = subject.count("ports");
    const unsigned radix = subject.count("radix");
    if (subject.count("outputs") != ports)
        subject.refuse("outputs", "must equal `ports` in a fabric of stages");
    if (is_clos(subject) && ports % radix != 0)
        subject.refuse("ports", fmt::format("must be a multiple of `radix`, which is {}", radix));
    const std::vector<unsigned> widths = stage_widths(subject);
    if (!is_clos(subject) &&
        std::accumulate(widths.begin(), widths.end(), 1U, std::multiplies()) != ports) {
        subject.refuse("ports", fmt::format("must be a power of `radix`, which is {}", radix));
    }
    element_of(subject, radix, 1);
    if (is_clos(subject)) element_of(subject, widths[1], 1);
}

rtl::path_choice path_choice_of(const scenario& subject) {
    if (subject.is("route", "round-robin")) return rtl::path_choice::round_robin;
    return subject.is("route", "flow-hash") ? rtl::path_choice::flow_hash
                                            : rtl::path_choice::random;
}

slotted_design design_stages(const scenario& subject) {
    const unsigned ports = subject.count("ports");
    const unsigned radix = subject.count("radix");
    const auto seed = static_cast<std::uint64_t>(subject.integer("seed"));
    const std::vector<unsigned> widths = stage_widths(subject);
    const auto element_at = [&](unsigned stage, unsigned number) {
        const traffic::random_stream own(seed, "element", stage * traffic::max_ports + number);
        const scenario element = element_of(subject, widths[stage], own.peek() >> 12);
        return fabric_of(element).slotted(element);
    };
    const slotted_design sample = element_at(0, 0);
    const auto probe = std::make_shared<rtl::stage_probe>();
    const rtl::staged_parameters hardware{
        .stages = is_clos(subject) ? rtl::clos_topology(ports, radix)
                                   : rtl::butterfly_topology(ports, radix),
        .element = [&](unsigned stage,
                       unsigned number) { return element_at(stage, number).hardware; },
        .elements_refuse = sample.refuses,
        .paths = path_choice_of(subject),
        .seed = seed};
    slotted_design design{
        .size = {ports, ports},
        .hardware = rtl::staged_circuit(hardware, probe),
        .board = make_input_scoreboard({.size = {ports, ports},
                                        .queues = std::size_t{ports} * ports,
                                        .capacity = stages_can_drop(subject)
                                                        ? std::nullopt
                                                        : std::optional(unlimited_capacity),
                                        .per_input = ports,
                                        .keeps_order = stages_keep_order(subject)}),
        .has_unlimited_buffers = sample.has_unlimited_buffers};
    design.observers.push_back(make_stage_monitor(probe, ports));
    if (is_clos(subject) || !stages_keep_order(subject))
        design.observers.push_back(make_reordering_monitor(design.size));
    add_flow_control(design, subject);
    return design;
}

}  // namespace

fabric_kind butterfly_fabric(const std::vector<fabric_kind>& elements) {
    return {.name = "butterfly",
            .summary = "Stages of small switches, with one path from each input to each output",
            .keys = stage_keys(elements, 2, "2"),
            .oracles = {{oracle_kind::exact, "Output elements without buffers, any pattern: Patel"},
                        {oracle_kind::exact, "The first stage, uniform traffic: as its element"},
                        {oracle_kind::approximate,
                         "Output elements, uniform Bernoulli traffic: throughput, delay, loss"},
                        {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
            .validate = validate_stages,
            .slotted = design_stages,
            .predict = predict_stages};
}

fabric_kind clos_fabric(const std::vector<fabric_kind>& elements) {
    fabric_kind kind = butterfly_fabric(elements);
    kind.name = "clos";
    kind.summary = "Three stages of small switches, with a path through each middle one";
    kind.keys = stage_keys(elements, 1, "4");
    kind.keys.insert(
        kind.keys.begin() + 1,
        {.name = "route",
         .type = key_type::choice,
         .choices = {"random", "round-robin", "flow-hash"},
         .fallback = "random",
         .help = "How an input picks the middle switch: for each cell, or for a flow"});
    kind.oracles.erase(kind.oracles.begin());
    return kind;
}

}  // namespace crosspoint::tb
