#include "tb/fabrics/crossbar_design.hpp"

#include <crosspoint/rtl_models/scheduler_modules.hpp>

#include <algorithm>

#include "rtl_models/fabrics/fabrics.hpp"
#include "tb/claims/own_claim.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/slotted/input_queue_check.hpp"
#include "tb/slotted/stage_queues.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// From the ports, the two stages look like one queue for each pair, of no fixed size.
void allow_for_speedup(slotted_design& design, const scenario& subject) {
    const rtl::switch_size size = design.size;
    const bool has_limit = subject.has("output-buffer");
    const bool lossless = has_backpressure(subject) || (!has_limit && !subject.has("buffer"));
    design.board = make_input_scoreboard(
        {.size = size,
         .queues = std::size_t{size.inputs} * size.outputs,
         .capacity = lossless ? std::optional(unlimited_capacity) : std::nullopt,
         .per_input = size.outputs});
    design.has_unlimited_buffers = design.has_unlimited_buffers || !has_limit;
    design.needs.backlog.reset();
}

}  // namespace

key input_buffer_key() {
    return buffer_key(1, "Size of each input queue, head included");
}

key model_key(std::string choice, std::string help, std::vector<condition> when) {
    return {.name = "model",
            .type = key_type::choice,
            .choices = {"best", "paper", std::move(choice)},
            .fallback = "best",
            .when = std::move(when),
            .help = std::move(help)};
}

key fifo_model_key() {
    return model_key("geo-g-1", "`geo-g-1` is the FIFO of an infinitely large switch");
}

std::vector<key> speedup_keys() {
    return {
        {.name = "speedup",
         .least = 1,
         .most = 16,
         .fallback = "1",
         .help = "Fabric rate over line rate; above 1, outputs have buffers"},
        {.name = "output-buffer",
         .type = key_type::integer,
         .unit = "cells",
         .most = 1e9,
         .left_out = "unlimited",
         .when = {unless("speedup", {"1"})},
         .help = "Cells that can wait at each output"},
    };
}

rtl::scheduler_parameters scheduler_parameters_of(const scenario& subject) {
    std::vector<unsigned> weights;
    if (subject.has("weights")) {
        for (const double each : per_input(subject, "weights")) {
            weights.push_back(static_cast<unsigned>(each));
        }
    }
    return {.size = {subject.count("ports"), subject.count("outputs")},
            .iterations = subject.has("iterations") ? subject.count("iterations") : 1,
            .seed = static_cast<std::uint64_t>(subject.integer("seed")),
            .weights = std::move(weights)};
}

crossbar_parts with_built_in(std::string_view name, const scenario& subject,
                             unsigned queues_per_input) {
    const rtl::scheduler_parameters parameters = scheduler_parameters_of(subject);
    return {
        .queues_per_input = queues_per_input,
        .scheduler = [=, own = std::string(name)] { return rtl::make_scheduler(own, parameters); },
        .module = rtl::built_in_scheduler(name, parameters)};
}

slotted_design crossbar_design(const scenario& subject, const crossbar_parts& parts) {
    const rtl::switch_size size{subject.count("ports"), subject.count("outputs")};
    const rtl::buffer_size buffer = buffer_of(subject);
    const unsigned queues = parts.queues_per_input;
    const auto tap = std::make_shared<scheduler_tap>();
    const auto scheduler = [=] { return *tap ? (*tap)(parts.scheduler()) : parts.scheduler(); };
    const rtl::scheduler_module_factory as_module =
        [=](const char* name) -> std::unique_ptr<rtl::scheduler_module> {
        if (parts.module && !*tap) return parts.module(name);
        return std::make_unique<rtl::wrapped_scheduler>(name, *scheduler(), size);
    };
    stage_queues stages = has_speedup(subject) ? make_stage_queues(size, queues) : stage_queues{};
    const rtl::input_queued_parameters hardware{
        .size = size,
        .queues = queues,
        .buffer = buffer,
        .scheduler = {scheduler, as_module},
        .latency = parts.latency,
        .policy = admission_of(subject),
        .speedup = has_speedup(subject) ? subject.real("speedup") : 1,
        .output_buffer = buffer_of(subject, "output-buffer"),
        .seed = static_cast<std::uint64_t>(subject.integer("seed")),
        .tap_core = stages.tap};
    slotted_design design{
        .size = size,
        .hardware = rtl::input_queued_circuit(hardware),
        .board = make_input_scoreboard({.size = size,
                                        .queues = std::size_t{size.inputs} * queues,
                                        .capacity = buffer ? *buffer : unlimited_capacity,
                                        .per_input = parts.departures_per_input}),
        .peak_throughput = std::min<double>(parts.departures_per_input,
                                            static_cast<double>(size.outputs) / size.inputs),
        .has_unlimited_buffers = !buffer,
        .needs = {.backlog = {{.queues_per_input = queues,
                               .depth = std::min(parts.latency + 1, buffer.value_or(~0U))}}},
        .tap = tap,
        .duty = service_duty_of(subject)};
    if (stages.monitor) design.observers.push_back(std::move(stages.monitor));
    if (has_speedup(subject)) allow_for_speedup(design, subject);
    if (parts.vary) parts.vary(design, hardware);
    add_flow_control(design, subject);
    if (!has_speedup(subject) && parts.has_plain_credits) check_credits(design, subject);
    if (has_speedup(subject) && buffer) {
        design.observers.push_back(
            make_input_queue_check({size, queues, *buffer, has_backpressure(subject),
                                    round_trip_of(subject), stages.crossed, stages.dropped}));
    }
    return design;
}

}  // namespace crosspoint::tb
