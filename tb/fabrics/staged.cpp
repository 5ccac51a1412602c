#include "tb/fabrics/staged.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

#include "tb/oracles/stage_oracles.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/scenario/stages.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/stage_checks.hpp"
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

// The kind of wide stage that does what the scenario's elements do, if there is one.
std::optional<rtl::wide_kind> wide_kind_of(const scenario& subject) {
    if (subject.is("element", "output")) return rtl::wide_kind::output_queues;
    const std::vector<unsigned> widths = stage_widths(subject);
    if (!subject.is("element", "fifo") || has_speedup(subject) ||
        *std::max_element(widths.begin(), widths.end()) > rtl::widest_fifo_element) {
        return std::nullopt;
    }
    if (subject.is("arbiter", "random")) return rtl::wide_kind::random_fifos;
    if (subject.is("arbiter", "round-robin")) return rtl::wide_kind::round_robin_fifos;
    return std::nullopt;
}

// The fast engine takes longer to check an element than to run it, so it checks only the start.
std::uint64_t slots_to_check(const rtl::topology& stages, bool is_fast) {
    if (!is_fast) return std::numeric_limits<std::uint64_t>::max();
    constexpr std::uint64_t most_slots = 2000;
    constexpr std::uint64_t most_element_slots = 1'000'000;
    std::uint64_t elements = 0;
    for (const rtl::stage_layout& stage : stages) elements += stage.elements();
    return std::min(most_slots, most_element_slots / elements);
}

slotted_design design_stages(const scenario& subject) {
    return staged_design(subject, [](rtl::staged_parameters& /*as_described*/) {});
}

}  // namespace

slotted_design staged_design(const scenario& subject,
                             const std::function<void(rtl::staged_parameters&)>& alter) {
    const unsigned ports = subject.count("ports");
    const unsigned radix = subject.count("radix");
    const auto seed = static_cast<std::uint64_t>(subject.integer("seed"));
    const bool is_fast = subject.is("engine", "fast");
    std::vector<std::vector<slotted_design>> elements;
    rtl::staged_parameters hardware{
        .stages = is_clos(subject) ? rtl::clos_topology(ports, radix)
                                   : rtl::butterfly_topology(ports, radix),
        .element = [&](unsigned stage,
                       unsigned number) { return elements[stage][number].hardware; },
        .elements_refuse = has_backpressure(subject),
        .paths = path_choice_of(subject),
        .seed = seed};
    hardware.logged_slots = slots_to_check(hardware.stages, is_fast);
    std::vector<std::vector<std::uint64_t>> seeds(hardware.stages.size());
    elements.resize(seeds.size());
    for (unsigned stage = 0; stage < seeds.size(); ++stage) {
        const rtl::stage_layout& layout = hardware.stages[stage];
        for (unsigned number = 0; number < layout.elements(); ++number) {
            const traffic::random_stream own(seed, "element", stage * traffic::max_ports + number);
            const scenario element =
                element_of(subject, layout.width, seeds[stage].emplace_back(own.peek() >> 12));
            elements[stage].push_back(fabric_of(element).slotted(element));
        }
    }
    // SystemC is there to show the structure, so it keeps the modules of each element.
    if (const auto kind = wide_kind_of(subject); kind && is_fast)
        hardware.wide = {*kind, buffer_of(subject), round_trip_of(subject), std::move(seeds)};
    alter(hardware);

    const auto probe = std::make_shared<rtl::stage_probe>();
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
        .has_unlimited_buffers = elements[0][0].has_unlimited_buffers};
    design.observers.push_back(make_element_checks(hardware, probe, std::move(elements)));
    design.observers.push_back(make_stage_monitor(probe, ports));
    if (is_clos(subject) || !stages_keep_order(subject))
        design.observers.push_back(make_reordering_monitor(design.size));
    add_flow_control(design, subject);
    return design;
}

fabric_kind butterfly_fabric(const std::vector<fabric_kind>& elements) {
    return {.name = "butterfly",
            .summary = "Stages of small switches, with one path from each input to each output",
            .keys = stage_keys(elements, 2, "2"),
            .oracles = {{oracle_kind::exact, "Output elements without buffers, any pattern: Patel"},
                        {oracle_kind::exact, "The first stage, uniform traffic: as its element"},
                        {oracle_kind::approximate,
                         "Output, FIFO or PIM elements, uniform traffic: throughput, delay, loss"},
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
