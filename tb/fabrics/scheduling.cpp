#include "tb/fabrics/scheduling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "designs/devices/user_design.hpp"
#include "rtl_models/schedulers/pipeline.hpp"
#include "rtl_models/schedulers/registry.hpp"
#include "tb/scenario/memory.hpp"
#include "tb/scenario/own_design.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

key file_key(std::string name, std::string help) {
    return {.name = std::move(name), .type = key_type::path, .help = std::move(help)};
}

key weights_key(const std::string& chooser) {
    return {.name = "weights",
            .type = key_type::reals,
            .least = 1,
            .most = 255,
            .fallback = "1",
            .when = {{chooser, {"weighted-round-robin"}}},
            .help = "Grants in a row that each input may have"};
}

// On SystemC each iteration has its own modules, whose wires hold a bit for each pair of ports.
void limit_iteration_modules(const scenario& subject) {
    if (!subject.is("engine", "systemc") || !subject.has("iterations")) return;
    const unsigned ports = std::max(subject.count("ports"), subject.count("outputs"));
    const std::uint64_t most = (gigabytes_allowed() << 29) / (ports * ports);
    if (std::min(subject.count("iterations"), ports) <= most) return;
    subject.refuse(
        "iterations",
        fmt::format(
            "must be at most {} for {} ports on SystemC in this memory; the fast engine takes more",
            most, ports));
}

}  // namespace

std::vector<key> scheduler_keys() {
    std::vector<std::string> all;
    std::vector<std::string> iterating;
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        all.emplace_back(kind.name);
        if (kind.iterates) iterating.emplace_back(kind.name);
    }
    return {
        file_key("scheduler-file", "Your own scheduler: the file that `check` takes"),
        {.name = "scheduler",
         .type = key_type::choice,
         .choices = all,
         .fallback = "pim",
         .when = {unless("scheduler-file")},
         .help = "The matching algorithm"},
        {.name = "iterations",
         .type = key_type::integer,
         .least = 1,
         .most = 1e6,
         .fallback = "1",
         .when = {{"scheduler", iterating}},
         .help = "Rounds of request, grant and accept in a slot"},
        weights_key("scheduler"),
        {.name = "latency",
         .type = key_type::integer,
         .unit = "fabric cycles",
         .most = 1024,
         .fallback = "0",
         .when = {unless("scheduler-file")},
         .help = "From a request to its grant, for a pipelined scheduler"},
        model_key("refined", "`refined` is the PIM paper's chain with better rivals",
                  {{"scheduler", {"pim", "pim-input-first"}}}),
    };
}

std::vector<key> arbiter_keys() {
    return {
        file_key("arbiter-file", "Your own arbiter at each output: the file that `check` takes"),
        {.name = "arbiter",
         .type = key_type::choice,
         .choices = {"random", "round-robin", "fixed-priority", "matrix", "weighted-round-robin"},
         .fallback = "random",
         .when = {unless("arbiter-file")},
         .help = "How an output chooses among the inputs that want it"},
        weights_key("arbiter"),
    };
}

void validate_scheduling(const scenario& subject) {
    own_design_of(subject);
    if (!subject.has("weights")) return;
    for (const double weight : per_input(subject, "weights")) {
        if (weight != std::floor(weight)) subject.refuse("weights", "must be whole numbers");
    }
}

crossbar_parts scheduled_parts(const scenario& subject, unsigned queues_per_input) {
    if (auto file = own_design_of(subject)) {
        const designs::user_design own{std::move(*file)};
        const rtl::scheduler_parameters parameters = scheduler_parameters_of(subject);
        return {.queues_per_input = queues_per_input,
                .scheduler =
                    [=] { return own.make_scheduler(parameters.size.outputs, parameters.seed); },
                .latency = own.file().terms.latency_steps};
    }
    limit_iteration_modules(subject);
    // An input of a FIFO switch requests one output, so its scheduler is the outputs' arbiters.
    const std::string_view name = subject.has("arbiter")
                                      ? rtl::scheduler_of_arbiter(subject.text("arbiter"))
                                      : subject.text("scheduler");
    crossbar_parts parts = with_built_in(name, subject, queues_per_input);
    parts.latency = subject.has("latency") ? subject.count("latency") : 0;
    if (parts.latency > 0) {
        parts.module = nullptr;
        parts.scheduler = [prompt = parts.scheduler, latency = parts.latency] {
            return rtl::delay_grants(prompt(), latency);
        };
    }
    return parts;
}

}  // namespace crosspoint::tb
