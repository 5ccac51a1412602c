#include "tb/run.hpp"

#include <crosspoint/rtl_models/scheduler.hpp>

#include <algorithm>
#include <stdexcept>

#include "tb/claims/own_claim.hpp"
#include "tb/claims/paired_simulation.hpp"
#include "tb/measure/controller.hpp"
#include "tb/measure/estimator.hpp"
#include "tb/packets/monitors.hpp"
#include "tb/replicate.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/scenario/readings.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/slotted/design.hpp"
#include "tb/slotted/flow_monitor.hpp"
#include "tb/slotted/memory_files.hpp"
#include "tb/slotted/pair_breakdown.hpp"
#include "tb/slotted/shadow_queues.hpp"
#include "tb/sources/demand.hpp"
#include "tb/verdict/judge.hpp"

namespace crosspoint::tb {
namespace {

// A single FIFO draws each new head by the shares. Several queues are all kept full.
bool saturation_ignores_shares(const scenario& subject) {
    const bool has_several_queues = subject.has("scheduler") || subject.has("scheduler-file") ||
                                    subject.has("crosspoint-buffer") ||
                                    subject.optional_integer("queues").value_or(1) > 1;
    return subject.is("traffic", "saturated") && has_several_queues && !has_speedup(subject) &&
           !demand_of(subject).destinations.is_uniform();
}

std::unique_ptr<simulation> with_its_traffic(const scenario& subject, slotted_design design,
                                             const run_options& options) {
    add_packet_monitors(design, subject, options);
    source_pointer source = make_cell_source(subject, design);
    return make_slotted_simulation(subject, std::move(design), std::move(source), options);
}

std::unique_ptr<simulation> make_reference(const design_claim& claim) {
    const scenario subject(settings(claim.built_in.written()).set("engine", "fast"));
    slotted_design design = fabric_of(subject).slotted(subject);
    if (claim.scheduler) {
        if (!design.tap)
            subject.refuse("arbiter-file", "has a `behaves-like` that this fabric cannot run");
        *design.tap = [make = claim.scheduler](std::unique_ptr<rtl::scheduler> /*own*/) {
            return make();
        };
    }
    design.observers.push_back(make_pair_breakdown(design.size.inputs, design.size.outputs));
    return with_its_traffic(subject, std::move(design), {});
}

}  // namespace

std::unique_ptr<simulation> make_simulation(const scenario& subject, const run_options& options) {
    if (!options.vcd_file.empty() && !subject.is("engine", "systemc")) {
        subject.refuse("engine", "must be systemc to write a VCD");
    }
    const fabric_kind& fabric = fabric_of(subject);
    slotted_design design = fabric.slotted != nullptr ? fabric.slotted(subject) : slotted_design{};
    if (!options.readmemh_folder.empty()) {
        if (!design.tap) subject.refuse("fabric", "must have a scheduler to write $readmemh files");
        record_memory_files(design, options.readmemh_folder, options.readmemh_cycles);
    }
    if (fabric.slotted == nullptr) return fabric.continuous(subject, options);
    return make_simulation(subject, std::move(design), options);
}

source_pointer make_cell_source(const scenario& subject, const slotted_design& design) {
    source_needs needs = design.needs;
    if (design.refuses) needs.backlog = source_needs::backlog_shape{};
    source_pointer source = traffic_of(subject).cells(subject, needs);
    return design.shape_traffic ? design.shape_traffic(std::move(source)) : std::move(source);
}

std::unique_ptr<simulation> make_simulation(const scenario& subject, slotted_design design,
                                            const run_options& options) {
    const auto [inputs, outputs] = design.size;
    design.observers.push_back(std::make_unique<flow_monitor>(inputs, outputs, design.duty));
    if (auto shadow = design.is_output_queued ? nullptr : make_shadow_queues(subject)) {
        design.observers.push_back(std::move(shadow));
    }
    const std::optional<design_claim> claim = design.claim ? design.claim : own_claim_of(subject);
    if (!claim) return with_its_traffic(subject, std::move(design), options);
    design.observers.push_back(make_pair_breakdown(inputs, outputs));
    auto own = with_its_traffic(subject, std::move(design), options);
    return make_paired_simulation(std::move(own), make_reference(*claim), claim->terms);
}

std::vector<std::string> metric_names(const scenario& subject) {
    const auto model = make_simulation(scenario(settings(subject.written()).set("engine", "fast")));
    std::vector<std::string> names;
    for (const metric_plan& each : model->plan().metrics) names.push_back(each.name);
    for (const auto& [name, share] : delay_percentiles) {
        if (model->plan().delay_step) names.emplace_back(name);
    }
    return names;
}

prediction predict(const scenario& subject) {
    prediction theory;
    if (traffic_of(subject).is_recording) {
        theory.notes.emplace_back(
            "The values are exact for this recording; their intervals treat it as a sample of "
            "steady traffic.");
        return theory;
    }
    if (saturation_ignores_shares(subject)) {
        theory.notes.emplace_back(
            "Saturated traffic keeps every queue that has any share full, so it ignores the sizes "
            "of the pattern's shares. For what the switch carries of this pattern, give it a "
            "`load` instead, such as --load 1; `size --find load --goal stable` finds the greatest "
            "load that it carries whole.");
    }
    if (const auto offer_oracles = fabric_of(subject).predict) {
        theory.attempt([&] { offer_oracles(subject, theory); });
    }
    return theory;
}

result measure(const scenario& subject, const prediction& theory, const run_options& options) {
    result measured = measure(subject, *make_simulation(subject, options), theory, options);
    replicate_if_needed(measured, theory, options);
    return measured;
}

result run(const scenario& subject, simulation& model, const prediction& theory,
           const run_options& options) {
    result measured = measure(subject, model, theory, options);
    judge(measured, theory);
    return measured;
}

result run(const scenario& subject, const run_options& options) {
    // Building it first refuses bad input before any solver takes its time.
    std::unique_ptr<simulation> model = make_simulation(subject, options);
    const prediction theory = predict(subject);
    result measured = measure(subject, *model, theory, options);
    model.reset();
    replicate_if_needed(measured, theory, options);
    judge(measured, theory);
    return measured;
}

result solve(const scenario& subject) {
    prediction theory = predict(subject);
    if (theory.refusal) std::rethrow_exception(theory.refusal);
    return solved(subject, std::move(theory));
}

result solved(const scenario& subject, prediction theory) {
    if (theory.stable == false) theory.notes.emplace_back(overload_note);
    if (theory.metrics.empty()) theory.notes.emplace_back("No oracle applies to this scenario.");
    std::stable_partition(theory.metrics.begin(), theory.metrics.end(),
                          [](const metric& each) { return each.name == "throughput"; });
    result solution{.subject = subject,
                    .stable = theory.stable,
                    .metrics = std::move(theory.metrics),
                    .breakdowns = std::move(theory.breakdowns),
                    .figures = std::move(theory.figures),
                    .expected_distributions = std::move(theory.distributions),
                    .notes = std::move(theory.notes)};
    add_readings_and_units(solution);
    return solution;
}

}  // namespace crosspoint::tb
