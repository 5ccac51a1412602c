#include "tb/fabrics/output_queued.hpp"

#include <crosspoint/rtl_models/switch_modules.hpp>

#include <fmt/core.h>

#include <algorithm>

#include "rtl_models/fabrics/fabrics.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::tb {
namespace {

// Each set of phases of an overloaded group first has to fill the buffer.
constexpr unsigned largest_overloaded_buffer = 1000;

bool has_too_many_sources(const scenario& subject) {
    return subject.has("frame") &&
           subject.count("ports") > channels_of(subject) * subject.count("frame");
}

void validate(const scenario& subject) {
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

slotted_design design(const scenario& subject) {
    const rtl::switch_size size{subject.count("ports"), subject.count("outputs")};
    const unsigned channels = channels_of(subject);
    const rtl::buffer_size buffer = buffer_of(subject);
    const std::uint64_t seed = subject.integer("seed");
    const scoreboard_rules rules{.size = size,
                                 .queues = size.outputs,
                                 .capacity = buffer ? *buffer + channels : unlimited_capacity,
                                 .per_input = size.outputs * channels,
                                 .per_output = channels};
    return {
        .size = size,
        .fast =
            [=] {
                return rtl::make_output_queued({size.outputs, channels, buffer, seed});
            },
        .structural =
            [=](const char* name) {
                return std::make_unique<rtl::output_queued_switch>(name, size.outputs, channels,
                                                                   buffer, seed);
            },
        .board = make_scoreboard(rules, [](rtl::cell seen) { return seen.output(); }),
        .peak_throughput = std::min(1.0, 1.0 * size.outputs * channels / size.inputs),
        .has_unlimited_buffers = !buffer,
        // Unless it is overloaded, a group empties in every frame, and so forgets what came before.
        .frames_to_settle = has_too_many_sources(subject) ? 2 * buffer.value_or(0) + 2 : 1};
}

}  // namespace

fabric_kind output_fabric() {
    return {
        .name = "output",
        .summary = "Output-queued switch: the ideal that input queueing is measured against",
        .keys = {buffer_key(
            0, "Cells that can wait at each output or group, beside those being sent")},
        .oracles = {{oracle_kind::exact, "Bernoulli traffic, any pattern and buffer: all metrics"},
                    {oracle_kind::exact, "Periodic sources: all metrics"}},
        .validate = validate,
        .slotted = design,
        .predict = predict_groups};
}

fabric_kind mctg_fabric() {
    fabric_kind kind = output_fabric();
    kind.name = "mctg";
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
