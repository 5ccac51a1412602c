#include <crosspoint/rtl_models/contention.hpp>

#include <fmt/core.h>

#include "tb/fabrics/crossbar_design.hpp"
#include "tb/fabrics/input_queued.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/oracles/flow_control_oracles.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

void validate_bifurcated(const scenario& subject) {
    if (subject.count("outputs") % subject.count("queues") == 0) return;
    subject.refuse("queues",
                   fmt::format("must divide the {} outputs into equal groups; {} does not",
                               subject.count("outputs"), subject.count("queues")));
}

slotted_design design_bifurcated(const scenario& subject) {
    const bool free = subject.is("contention", "free");
    const auto make = free ? rtl::make_free_contention : rtl::make_restricted_contention;
    return crossbar_design(subject, {.queues_per_input = subject.count("queues"),
                                     .departures_per_input = free ? subject.count("queues") : 1,
                                     .scheduler = [make, given = scheduler_parameters_of(subject)] {
                                         return make(given);
                                     }});
}

}  // namespace

fabric_kind bifurcated_fabric() {
    return {
        .name = "bifurcated",
        .summary = "Crossbar with a few FIFOs at each input, each for a group of outputs",
        .keys = joined({{input_buffer_key(),
                         {.name = "queues",
                          .type = key_type::integer,
                          .least = 1,
                          .most = traffic::max_ports,
                          .fallback = "2",
                          .help = "FIFOs at each input; it divides the outputs"},
                         {.name = "contention",
                          .type = key_type::choice,
                          .choices = {"free", "restricted"},
                          .fallback = "free",
                          .help = "An input may send a cell from each FIFO, or one in all"},
                         fifo_model_key()},
                        flow_control_keys()}),
        .oracles = {{oracle_kind::exact, "Saturation throughput under free contention"},
                    {oracle_kind::approximate,
                     "Free contention, uniform Bernoulli traffic: throughput, delay, loss, queues"},
                    {oracle_kind::approximate,
                     "Either contention, Bernoulli or packets, four patterns: delay, loss"},
                    {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
        .validate = validate_bifurcated,
        .slotted = design_bifurcated,
        .predict = under_flow_control<predict_bifurcated>};
}

}  // namespace crosspoint::tb
