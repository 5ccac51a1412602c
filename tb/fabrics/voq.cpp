#include "tb/fabrics/input_queued.hpp"
#include "tb/fabrics/scheduling.hpp"
#include "tb/fabrics/shaped_crossbars.hpp"
#include "tb/oracles/flow_control_oracles.hpp"
#include "tb/oracles/scheduler_oracles.hpp"
#include "tb/oracles/shaped_oracles.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

slotted_design design_voq(const scenario& subject) {
    return crossbar_design(
        subject, with_shaped_voqs(subject, scheduled_parts(subject, subject.count("outputs"))));
}

void validate_voq(const scenario& subject) {
    validate_scheduling(subject);
    validate_shaped_voqs(subject);
}

}  // namespace

fabric_kind voq_fabric() {
    return {
        .name = "voq",
        .summary = "Crossbar with a virtual output queue for each input and output",
        .keys =
            joined({{input_buffer_key()}, scheduler_keys(), speedup_keys(), flow_control_keys()}),
        .traffic_keys = joined({class_keys(), {fanout_key()}}),
        .oracles =
            {{oracle_kind::exact, "Saturation throughput of most schedulers, any size"},
             {oracle_kind::exact, "Markov chain of a tiny PIM or iSLIP switch: all metrics"},
             {oracle_kind::exact, "Credits of lone flows; saturated PIM with sinks that stall"},
             {oracle_kind::approximate,
              "PIM, uniform Bernoulli traffic, with bands for 2 to 64 ports: all means"},
             {oracle_kind::approximate,
              "Most schedulers, Bernoulli or packets, four patterns, 4 to 64 ports: delay, loss"},
             {oracle_kind::upper_bound, "Delay of maximum-weight, Bernoulli traffic without loss"},
             {oracle_kind::exact,
              "Strict priority: class 0 has the oracles of a switch of its own"},
             {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
        .validate = validate_voq,
        .slotted = design_voq,
        .predict = unless_shaped<under_flow_control<predict_scheduled_voq>, predict_shaped_voq>};
}

}  // namespace crosspoint::tb
