#include "tb/fabrics/input_queued.hpp"
#include "tb/fabrics/scheduling.hpp"
#include "tb/oracles/flow_control_oracles.hpp"
#include "tb/oracles/scheduler_oracles.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

slotted_design design(const scenario& subject) {
    return crossbar_design(subject, scheduled_parts(subject, subject.count("outputs")));
}

}  // namespace

fabric_kind voq_fabric() {
    return {
        .name = "voq",
        .summary = "Crossbar with a virtual output queue for each input and output",
        .keys =
            joined({{input_buffer_key()}, scheduler_keys(), speedup_keys(), flow_control_keys()}),
        .oracles =
            {{oracle_kind::exact, "Saturation throughput of most schedulers, any size"},
             {oracle_kind::exact, "Markov chain of a tiny PIM switch: all metrics"},
             {oracle_kind::exact, "Credits of lone flows; saturated PIM with sinks that stall"},
             {oracle_kind::approximate,
              "PIM, uniform Bernoulli traffic, up to 128 ports: throughput, delay, loss, queues"},
             {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
        .validate = validate_scheduling,
        .slotted = design,
        .predict = under_flow_control<predict_scheduled_voq>};
}

}  // namespace crosspoint::tb
