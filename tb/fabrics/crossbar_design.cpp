#include "tb/fabrics/crossbar_design.hpp"

#include <crosspoint/rtl_models/switch_modules.hpp>

#include <algorithm>

#include "rtl_models/fabrics/fabrics.hpp"
#include "rtl_models/schedulers/pipeline.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// From the ports, the two stages look like one queue for each pair, of no fixed size.
void add_speedup(slotted_design& design, const scenario& subject) {
    const rtl::switch_size size = design.size;
    const double speedup = subject.real("speedup");
    const rtl::buffer_size buffer = buffer_of(subject, "output-buffer");
    const std::uint64_t seed = subject.integer("seed");
    design.fast = [=, core = design.fast] {
        return rtl::make_sped_up(core(), speedup,
                                 rtl::make_output_queued({size.outputs, 1, buffer, seed}));
    };
    design.structural = [=, core = design.structural](const char* name) {
        const auto outputs = [=](const char* part) {
            return std::make_unique<rtl::output_queued_switch>(part, size.outputs, 1, buffer, seed);
        };
        return std::make_unique<rtl::sped_up_switch>(
            name, core, speedup, outputs, sc_core::sc_time(slot_nanoseconds, sc_core::SC_NS));
    };
    const bool lossless = !buffer && !subject.has("buffer");
    design.board = make_input_scoreboard(
        {.size = size,
         .queues = std::size_t{size.inputs} * size.outputs,
         .capacity = lossless ? std::optional(unlimited_capacity) : std::nullopt,
         .per_input = size.outputs});
    design.has_unlimited_buffers = design.has_unlimited_buffers || !buffer;
    design.backlog.reset();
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
    const auto scheduler = [=] {
        return rtl::guard_pipeline(
            *tap ? (*tap)(parts.scheduler()) : parts.scheduler(), size, parts.latency,
            queues == size.outputs ? rtl::queueing::by_output : rtl::queueing::shared);
    };
    const rtl::scheduler_module_factory wrapped = [=](const char* name) {
        return std::make_unique<rtl::wrapped_scheduler>(name, *scheduler(), size);
    };
    slotted_design design{
        .size = size,
        .fast =
            [=] {
                return rtl::make_input_queued({size, queues, buffer}, scheduler());
            },
        .structural =
            [=](const char* name) {
                return std::make_unique<rtl::input_queued_switch>(
                    name, size, queues, buffer, parts.module && !*tap ? parts.module : wrapped);
            },
        .board = make_input_scoreboard({.size = size,
                                        .queues = std::size_t{size.inputs} * queues,
                                        .capacity = buffer ? *buffer : unlimited_capacity,
                                        .per_input = parts.departures_per_input}),
        .peak_throughput = std::min<double>(parts.departures_per_input,
                                            static_cast<double>(size.outputs) / size.inputs),
        .has_unlimited_buffers = !buffer,
        .backlog = slotted_design::backlog_shape{.queues_per_input = queues,
                                                 .depth = std::min(parts.latency + 1,
                                                                   buffer.value_or(~0U))}};
    design.tap = tap;
    if (has_speedup(subject)) add_speedup(design, subject);
    return design;
}

}  // namespace crosspoint::tb
