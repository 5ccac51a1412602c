#include "tb/fabrics/crossbar_design.hpp"
#include "tb/fabrics/input_queued.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// An input requests one output, so one iteration of grants is all that a scheduler can do.
slotted_design design(const scenario& subject) {
    const char* scheduler = subject.is("arbiter", "random") ? "pim" : "islip";
    return crossbar_design(subject, with_built_in(scheduler, subject, 1));
}

}  // namespace

fabric_kind fifo_fabric() {
    const key arbiter{.name = "arbiter",
                      .type = key_type::choice,
                      .choices = {"random", "round-robin"},
                      .fallback = "random",
                      .help = "How an output chooses among the inputs that want it"};
    return {
        .name = "fifo",
        .summary = "Crossbar with one FIFO at each input, and so head-of-line blocking",
        .keys = joined({{input_buffer_key(), arbiter, fifo_model_key()}, speedup_keys()}),
        .oracles = {{oracle_kind::exact, "Saturation throughput, up to 48 by 48 ports"},
                    {oracle_kind::approximate, "Saturation throughput of larger switches"},
                    {oracle_kind::approximate,
                     "Random arbiters, uniform Bernoulli traffic: throughput, delay, loss, queues"},
                    {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
        .slotted = design,
        .predict = predict_fifo};
}

}  // namespace crosspoint::tb
