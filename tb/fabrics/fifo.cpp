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

slotted_design design_fifo(const scenario& subject) {
    return crossbar_design(subject, fanout_of(subject) > 1 ? multicast_fifo_parts(subject)
                                                           : scheduled_parts(subject, 1));
}

void validate_fifo(const scenario& subject) {
    validate_scheduling(subject);
    validate_multicast_fifos(subject);
}

}  // namespace

fabric_kind fifo_fabric() {
    return {
        .name = "fifo",
        .summary = "Crossbar with one FIFO at each input, and so head-of-line blocking",
        .keys = joined({{input_buffer_key()},
                        arbiter_keys(),
                        {fifo_model_key()},
                        speedup_keys(),
                        flow_control_keys()}),
        .traffic_keys = {fanout_key()},
        .oracles = {{oracle_kind::exact, "Saturation throughput, up to 48 by 48 ports"},
                    {oracle_kind::exact,
                     "Backpressure: the unlimited FIFO, or a lone flow's credits"},
                    {oracle_kind::exact, "Multicast saturation of small switches"},
                    {oracle_kind::approximate, "Saturation throughput of larger switches"},
                    {oracle_kind::approximate,
                     "Random arbiters, uniform Bernoulli traffic: throughput, delay, loss, queues"},
                    {oracle_kind::approximate,
                     "Even arbiters, Bernoulli or packets, four patterns: delay, loss"},
                    {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
        .validate = validate_fifo,
        .slotted = design_fifo,
        .predict =
            unless_shaped<under_flow_control<predict_arbitrated_fifo>, predict_multicast_fifo>};
}

}  // namespace crosspoint::tb
