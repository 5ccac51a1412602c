#include "tb/fabrics/output_queued.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "rtl_models/fabrics/fabrics.hpp"
#include "tb/fabrics/shared.hpp"
#include "tb/oracles/flow_control_oracles.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/oracles/shaped_oracles.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/shaped_traffic.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// Each set of phases of an overloaded group first has to fill the buffer.
constexpr unsigned largest_overloaded_buffer = 1000;

bool has_too_many_sources(const scenario& subject) {
    return subject.has("frame") &&
           subject.count("ports") > channels_of(subject) * subject.count("frame");
}

void validate_groups(const scenario& subject) {
    validate_classes_and_fanout(subject);
    if (has_classes(subject)) validate_pool(subject, "with classes");
    if (!has_too_many_sources(subject)) return;
    const rtl::buffer_size buffer = buffer_of(subject);
    if (subject.count("outputs") == 1 && buffer && *buffer <= largest_overloaded_buffer) return;
    subject.refuse(
        "ports",
        fmt::format("gives {} periodic sources, but a group carries only channels x frame "
                    "= {}. An overloaded group needs outputs = 1 and a buffer of at most {}",
                    subject.count("ports"), channels_of(subject) * subject.count("frame"),
                    largest_overloaded_buffer));
}

slotted_design design_groups(const scenario& subject) {
    if (has_classes(subject)) return pool_design(subject, {.queue_limit = buffer_of(subject)});
    const rtl::switch_size size{subject.count("ports"), subject.count("outputs")};
    const unsigned channels = channels_of(subject);
    const rtl::buffer_size buffer = buffer_of(subject);
    const std::uint64_t seed = subject.integer("seed");
    const scoreboard_rules rules{.size = size,
                                 .queues = size.outputs,
                                 .capacity = buffer ? *buffer + channels : unlimited_capacity,
                                 .per_input = size.outputs * channels,
                                 .per_output = channels,
                                 .stalled_capacity = buffer};
    slotted_design parts{
        .size = size,
        .hardware =
            rtl::output_queued_circuit({size, channels, buffer, admission_of(subject), seed}),
        .board = make_scoreboard(rules, [](rtl::cell seen) { return seen.output(); }),
        .peak_throughput =
            std::min(1.0 * fanout_of(subject), 1.0 * size.outputs * channels / size.inputs),
        .has_unlimited_buffers = !buffer,
        // Unless it is overloaded, a group empties in every frame, and so forgets what came before.
        .needs = {.frames_to_settle =
                      has_too_many_sources(subject) ? 2 * buffer.value_or(0) + 2 : 1}};
    parts.is_output_queued = true;
    add_classes_and_fanout(parts, subject);
    add_flow_control(parts, subject);
    check_credits(parts, subject);
    return parts;
}

}  // namespace

fabric_kind output_fabric() {
    return {
        .name = "output",
        .summary = "Output-queued switch: the ideal that input queueing is measured against",
        .keys =
            joined({{buffer_key(
                        0, "Cells that can wait at each output or group, beside those being sent")},
                    flow_control_keys()}),
        .traffic_keys = joined({class_keys(), {fanout_key()}}),
        .oracles = {{oracle_kind::exact, "Bernoulli traffic, any pattern and buffer: all metrics"},
                    {oracle_kind::exact, "The same with sinks that stall: all but percentiles"},
                    {oracle_kind::exact, "Batches of any distribution: all metrics"},
                    {oracle_kind::exact,
                     "Geometric packets, most patterns: all metrics but percentiles"},
                    {oracle_kind::exact, "Periodic sources: all metrics"},
                    {oracle_kind::approximate, "Self-similar traffic, four patterns: delay, loss"},
                    {oracle_kind::exact,
                     "Classes: delays by strict priority, shares in overload, small chains"},
                    {oracle_kind::exact, "Multicast, Bernoulli traffic: all metrics"}},
        .validate = validate_groups,
        .slotted = design_groups,
        .predict = unless_shaped<under_flow_control<predict_groups>, predict_shaped_output>};
}

fabric_kind mctg_fabric() {
    fabric_kind kind = output_fabric();
    kind.name = "mctg";
    kind.traffic_keys.clear();
    std::erase_if(kind.oracles, [](const oracle_summary& each) {
        return each.covers.starts_with("Classes") || each.covers.starts_with("Multicast");
    });
    kind.summary = "Multichannel transmission groups: outputs of several channels on one buffer";
    kind.keys.push_back({.name = "channels",
                         .type = key_type::integer,
                         .least = 1,
                         .most = traffic::max_ports,
                         .fallback = "1",
                         .help = "Channels in each group"});
    return kind;
}

}  // namespace crosspoint::tb
