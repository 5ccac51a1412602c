#include "tb/fabrics/buffered_crossbar.hpp"

#include <algorithm>

#include "designs/devices/user_design.hpp"
#include "rtl_models/crosspoints/buffered_crossbar.hpp"
#include "tb/fabrics/scheduling.hpp"
#include "tb/oracles/crosspoint_oracles.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/own_design.hpp"
#include "tb/slotted/crosspoint_check.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/input_queue_check.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

void validate_crosspoints(const scenario& subject) {
    validate_scheduling(subject);
    if (subject.has("arbiter-file") && subject.count("ports") != subject.count("outputs")) {
        subject.refuse("outputs", "must equal `ports`, since `arbiter-file` serves on both sides");
    }
}

rtl::arbiter_choice arbiter_choice_of(const scenario& subject) {
    auto file = own_design_of(subject);
    if (!file) return {subject.text("arbiter"), scheduler_parameters_of(subject).weights};
    const designs::user_design own{std::move(*file)};
    return {.own = [own](std::uint64_t seed) { return own.make_scheduler(1, seed); },
            .latency = own.file().terms.latency_steps};
}

// Saturated traffic fills the VOQs however small they are, unless its sources have to wait.
rtl::buffer_size voq_buffer_of(const scenario& subject) {
    const bool ignores_buffer = subject.is("traffic", "saturated") && !has_backpressure(subject);
    return ignores_buffer ? std::nullopt : buffer_of(subject);
}

slotted_design design_crosspoints(const scenario& subject) {
    return buffered_crossbar_design(subject,
                                    {.size = {subject.count("ports"), subject.count("outputs")},
                                     .buffer = voq_buffer_of(subject),
                                     .refuses = has_backpressure(subject),
                                     .crosspoint_buffer = subject.count("crosspoint-buffer"),
                                     .round_trip = round_trip_of(subject),
                                     .arbiters = arbiter_choice_of(subject),
                                     .seed = static_cast<std::uint64_t>(subject.integer("seed"))});
}

}  // namespace

slotted_design buffered_crossbar_design(const scenario& subject,
                                        const rtl::buffered_crossbar_parameters& hardware) {
    const rtl::switch_size size = hardware.size;
    const unsigned places = subject.count("crosspoint-buffer");
    const auto probe = std::make_shared<rtl::crosspoint_probe>();
    slotted_design design{
        .size = size,
        .hardware = rtl::buffered_crossbar_circuit(hardware, probe),
        .board = make_input_scoreboard(
            {.size = size,
             .queues = std::size_t{size.inputs} * size.outputs,
             .capacity = hardware.buffer ? std::nullopt : std::optional(unlimited_capacity),
             .per_input = size.outputs}),
        .peak_throughput = std::min(1.0, 1.0 * size.outputs / size.inputs),
        .has_unlimited_buffers = !subject.has("buffer"),
        // One cell more than a crosspoint holds leaves one in the VOQ.
        .needs = {.backlog = {{.queues_per_input = size.outputs, .depth = places + 1}}}};
    design.observers.push_back(make_crosspoint_check(probe, size, places, round_trip_of(subject)));
    if (const rtl::buffer_size buffer = voq_buffer_of(subject)) {
        design.observers.push_back(make_input_queue_check(
            {.size = size,
             .queues = size.outputs,
             .buffer = *buffer,
             .refuses = has_backpressure(subject),
             .left = [probe]() -> const rtl::cell_list& { return probe->inputs->latest_sent(); }}));
    }
    add_flow_control(design, subject);
    return design;
}

fabric_kind buffered_crossbar_fabric() {
    const key crosspoint_buffer{.name = "crosspoint-buffer",
                                .type = key_type::integer,
                                .unit = "cells",
                                .least = 1,
                                .most = 1e6,
                                .fallback = "1",
                                .help = "Size of the buffer at each crosspoint"};
    return {.name = "buffered-crossbar",
            .summary =
                "Crossbar with VOQs, and a small buffer at each crosspoint in place of a scheduler",
            .keys = joined({{input_buffer_key(), crosspoint_buffer},
                            arbiter_keys(),
                            {flow_control_key(), round_trip_key(), output_ready_key()}}),
            .oracles = {{oracle_kind::exact, "Inputs with one output each: throughput and delay"},
                        {oracle_kind::exact, "Markov chain of a tiny switch with random arbiters"},
                        {oracle_kind::approximate, "Uniform Bernoulli or packets: delay"},
                        {oracle_kind::upper_bound, "Throughput: the credits over the round trip"},
                        {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
            .validate = validate_crosspoints,
            .slotted = design_crosspoints,
            .predict = predict_buffered_crossbar};
}

}  // namespace crosspoint::tb
