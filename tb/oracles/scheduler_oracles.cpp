#include "tb/oracles/scheduler_oracles.hpp"

#include <algorithm>
#include <vector>

#include "rtl_models/schedulers/registry.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/sampled_oracles.hpp"
#include "tb/scenario/own_design.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

scenario with(const scenario& subject, const std::string& key, std::string value) {
    return scenario(settings(subject.written()).set(key, std::move(value)));
}

const std::string& claim_of(const designs::arbiter_file& file) {
    return file.behaves_like.empty() ? file.built_in : file.behaves_like;
}

/// The same switch with the built-in scheduler that the file claims to be like.
scenario as_claimed(const scenario& subject, const designs::arbiter_file& file) {
    const rtl::scheduler_kind& kind =
        rtl::find_scheduler(rtl::scheduler_of_arbiter(claim_of(file)));
    settings written = subject.written();
    written.erase("scheduler-file").set("scheduler", std::string(kind.name));
    written.set("latency", std::to_string(file.terms.latency_steps));
    if (kind.iterates) written.set("iterations", std::to_string(file.iterations.value_or(1)));
    return scenario(std::move(written));
}

// Every queue is full and as long as every other, in every slot.
void offer_saturation(const scenario& subject, prediction& theory) {
    const unsigned most = std::min(subject.count("ports"), subject.count("outputs"));
    const double inputs = subject.count("ports");
    const rtl::saturation known = rtl::find_scheduler(subject.text("scheduler")).saturates;
    if (known == rtl::saturation::one_an_iteration) {
        theory.offer("throughput", exact(std::min(most, subject.count("iterations")) / inputs,
                                         "all outputs grant the same input"));
    } else if (known == rtl::saturation::full_matching) {
        theory.offer("throughput", exact(most / inputs, "a full matching in every slot"));
    } else if (known == rtl::saturation::as_pim) {
        predict_voq(with(subject, "scheduler", "pim"), theory);
    } else if (known == rtl::saturation::first_as_input_first_pim &&
               subject.count("iterations") == 1) {
        predict_voq(with(subject, "scheduler", "pim-input-first"), theory);
    }
}

// Flow balance then looks at the outputs' loads.
void offer_stability(const scenario& subject, const demand& offered, prediction& theory) {
    const auto below_one = [](double load) { return load < 1; };
    if (rtl::find_scheduler(subject.text("scheduler")).carries_any_load && is_bernoulli(subject) &&
        !subject.has("buffer") && !has_speedup(subject) &&
        std::all_of(offered.input_loads.begin(), offered.input_loads.end(), below_one)) {
        theory.stable = true;
    }
}

// Both results come from the drift of the squared queues; docs/theory/voq.md derives them.
void offer_maximum_weight(const scenario& subject, const demand& offered, prediction& theory) {
    if (!subject.is("scheduler", "maximum-weight") || !is_bernoulli(subject) ||
        subject.has("buffer") || has_speedup(subject) || offered.mean_load() == 0)
        return;
    std::vector<double> loads = offered.input_loads;
    loads.insert(loads.end(), offered.output_loads.begin(), offered.output_loads.end());
    const auto [least, most] = std::minmax_element(loads.begin(), loads.end());
    if (*most >= 1 - 1e-9) return;
    const double cells = offered.mean_load() * subject.count("ports");
    double variances = 0;
    bool uses_every_queue = true;
    for (const std::vector<double>& row : pair_rates(offered)) {
        for (const double rate : row) {
            variances += rate * (1 - rate);
            uses_every_queue = uses_every_queue && rate > 0;
        }
    }
    const double ports = std::max(subject.count("ports"), subject.count("outputs"));
    const double scale = 1 / (1 - *most) / cells;
    // The backlog that the scheduler sees includes the cells that it then sends.
    const double bound = std::max(0.0, ports * variances * scale - 1);
    theory.figures["delay_upper_bound"] = bound;
    theory.offer("delay", upper_bound(bound, "drift of the squared queues"));
    if (!uses_every_queue || *most - *least > 1e-9) return;
    const double of_inputs = cells * (1 - *most);
    theory.figures["heavy_traffic_delay"] = (variances + (1 - 1 / ports) * of_inputs) / 2 * scale;
}

void predict_built_in(const scenario& subject, prediction& theory) {
    const std::int64_t latency = subject.integer("latency");
    if (latency > 0) {
        // Queues with more cells than the pipeline has stages request in every slot, as without it.
        const bool deep = subject.optional_integer("buffer").value_or(latency + 1) > latency;
        if (!is_saturated(subject) || !deep) {
            offer_sampled(subject, theory);
            return predict_any_crossbar(subject, theory);
        }
    }
    const demand& offered = demand_of(subject);
    if (is_saturated(subject) && offered.is_uniform()) offer_saturation(subject, theory);
    offer_stability(subject, offered, theory);
    predict_voq(subject, theory);
    if (latency == 0) offer_maximum_weight(subject, offered, theory);
}

}  // namespace

void predict_scheduled_voq(const scenario& subject, prediction& theory) {
    const std::optional<designs::arbiter_file> file = own_design_of(subject);
    if (!file) return predict_built_in(subject, theory);
    if (!claim_of(*file).empty()) return predict_built_in(as_claimed(subject, *file), theory);
    theory.notes.emplace_back(
        "With `behaves-like` in its file, the scheduler would be held to that built-in's oracles.");
    predict_any_crossbar(subject, theory);
}

// Any arbiter that never idles has the same saturation throughput. Below saturation, one that
// favours some inputs lets the others overflow sooner.
void predict_arbitrated_fifo(const scenario& subject, prediction& theory) {
    const auto is_even = [](std::string_view name) {
        return name == "pim" || name == "islip" || name == "matrix";
    };
    const std::optional<designs::arbiter_file> file = own_design_of(subject);
    if (!file) {
        const bool even = is_even(rtl::scheduler_of_arbiter(subject.text("arbiter")));
        return (even || is_saturated(subject) ? predict_fifo : predict_any_crossbar)(subject,
                                                                                     theory);
    }
    if (file->terms.latency_steps > 0) return predict_any_crossbar(subject, theory);
    const std::string_view claim = rtl::scheduler_of_arbiter(claim_of(*file));
    if (claim == "pim") {
        return predict_fifo(scenario(settings(subject.written()).erase("arbiter-file")), theory);
    }
    const bool never_idles = !claim.empty() ||
                             file->properties[index_of(designs::property::work_conserving)] ||
                             file->properties[index_of(designs::property::non_idling)];
    const bool applies = is_even(claim) || (never_idles && is_saturated(subject));
    (applies ? predict_fifo : predict_any_crossbar)(subject, theory);
}

}  // namespace crosspoint::tb
