#include "rtl_models/schedulers/registry.hpp"
#include "tb/fabrics/crossbar_design.hpp"
#include "tb/fabrics/input_queued.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

std::vector<key> scheduler_keys() {
    std::vector<std::string> all;
    std::vector<std::string> iterating;
    for (const rtl::scheduler_kind& kind : rtl::scheduler_kinds()) {
        all.emplace_back(kind.name);
        if (kind.iterates) iterating.emplace_back(kind.name);
    }
    return {
        {.name = "scheduler",
         .type = key_type::choice,
         .choices = all,
         .fallback = "pim",
         .help = "The matching algorithm"},
        {.name = "iterations",
         .type = key_type::integer,
         .least = 1,
         .most = 1e6,
         .fallback = "1",
         .when = {{"scheduler", iterating}},
         .help = "Rounds of request, grant and accept in a slot"},
        model_key("refined", "`refined` is the PIM paper's chain with better rivals",
                  {{"scheduler", {"pim", "pim-input-first"}}}),
    };
}

slotted_design design(const scenario& subject) {
    return crossbar_design(
        subject, with_built_in(subject.text("scheduler"), subject, subject.count("outputs")));
}

}  // namespace

fabric_kind voq_fabric() {
    return {
        .name = "voq",
        .summary = "Crossbar with a virtual output queue for each input and output",
        .keys = joined({{input_buffer_key()}, scheduler_keys(), speedup_keys()}),
        .oracles =
            {{oracle_kind::exact, "Saturation throughput of PIM and iSLIP, any size"},
             {oracle_kind::exact, "Markov chain of a tiny PIM switch: all metrics"},
             {oracle_kind::approximate,
              "PIM, uniform Bernoulli traffic, up to 128 ports: throughput, delay, loss, queues"},
             {oracle_kind::lower_bound, "Delay without loss: the output-queued switch"}},
        .slotted = design,
        .predict = predict_voq};
}

}  // namespace crosspoint::tb
