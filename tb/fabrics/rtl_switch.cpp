#include "tb/fabrics/rtl_switch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "designs/streams/lone_latency.hpp"
#include "designs/streams/service_order.hpp"
#include "designs/streams/stream_design.hpp"
#include "designs/streams/stream_fabric.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/own_switch.hpp"
#include "tb/slotted/design.hpp"
#include "tb/slotted/flow_checks.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

designs::switch_file switch_file_of(const scenario& subject) {
    return designs::read_switch_file(subject.text("switch-file"));
}

/// Reports what only the adapter on the pins can see, and the switch's pipeline delay.
class stream_watch final : public slot_observer {
public:
    struct findings {
        std::vector<invariant> invariants{{"data-intact"}, {"deadlock-free"}};
        std::optional<double> latency;
    };
    explicit stream_watch(std::shared_ptr<const findings> found) : found_(std::move(found)) {}

    void declare(measurement_plan& /*plan*/) override {}
    void observe(const slot_events& /*events*/) override {}
    void collect(batch& /*into*/) override {}
    [[nodiscard]] bool broken() const override {
        return std::any_of(found_->invariants.begin(), found_->invariants.end(),
                           [](const invariant& each) { return !each.violation.empty(); });
    }
    void finish(result& measured) override {
        for (const invariant& each : found_->invariants) measured.run->invariants.push_back(each);
        if (found_->latency) measured.figures["pipeline_delay"] = *found_->latency;
    }

private:
    std::shared_ptr<const findings> found_;
};

void validate_own_switch(const scenario& subject) {
    const designs::switch_file file = switch_file_of(subject);
    for (const auto& [side, count] :
         {std::pair{"ports", file.terms.inputs}, {"outputs", file.terms.outputs}}) {
        if (subject.count(side) == count) continue;
        subject.refuse(side, fmt::format("is {}, but {} is made for {}", subject.count(side),
                                         subject.text("switch-file"), count));
    }
    if (has_stalls(subject) && !file.terms.has_out_ready) {
        subject.refuse("output-ready", "must be 1 for a switch without `out-ready`");
    }
    if (subject.has("class-from") && !subject.is("class-from", "none")) {
        subject.refuse("class-from", "must be none, since a stream port has no classes");
    }
    claim_of_switch(file);
}

/// Why `behaves-like` says nothing about this run; empty if it does.
std::string limit_of_claim(const scenario& subject, const designs::switch_file& file,
                           const fabric_claim& claim) {
    if (has_stalls(subject)) return "when sinks stall, since its registers then act as buffers";
    const bool has_single_cells = is_bernoulli(subject) || subject.has("frame") ||
                                  subject.is("traffic", "saturated") ||
                                  subject.is("traffic", "self-similar");
    if (file.terms.has_in_last && !has_single_cells) {
        return "under packets, since that fabric interleaves their cells";
    }
    if (subject.is("traffic", "saturated") && !claim.fixes_saturation) {
        return "when it is saturated, unless [reference] gives its `buffer`";
    }
    if (claim.variants.size() > 1 && !claim.variants.front().keys.entries().contains("arbiter")) {
        return "unless [reference] gives its `scheduler` and any `iterations`";
    }
    return "";
}

scenario as_built_in(const scenario& subject, const fabric_claim::variant& variant) {
    settings keys = subject.written();
    keys.erase("switch-file").erase("flow-control");
    for (const auto& [name, entry] : variant.keys.entries()) keys.set(name, entry);
    return scenario{std::move(keys)};
}

std::optional<design_claim> claim_in_run(const scenario& subject, const designs::switch_file& file,
                                         designs::stream_device& device, double latency) {
    const fabric_claim claim = claim_of_switch(file);
    if (file.claim.empty() || !limit_of_claim(subject, file, claim).empty()) return std::nullopt;
    const bool is_open = claim.variants.size() > 1;
    const std::string_view arbiter = is_open ? designs::arbiter_like(file.terms, device) : "";
    const fabric_claim::variant& variant =
        *std::find_if(claim.variants.begin(), claim.variants.end(), [&](const auto& each) {
            return !is_open || each.keys.entries().at("arbiter").text == arbiter;
        });
    return design_claim{
        as_built_in(subject, variant),
        {.name = "built-in " + variant.name,
         .pipeline_delay = [added = latency - claim.pipeline_cycles] { return added; },
         .compares_queues = false,
         .knows_arbiter = !is_open}};
}

slotted_design own_switch_design(const scenario& subject) {
    const auto own = std::make_shared<const designs::stream_design>(switch_file_of(subject));
    const designs::switch_terms& terms = own->file.terms;
    const auto seed = static_cast<std::uint64_t>(subject.integer("seed"));
    const auto found = std::make_shared<stream_watch::findings>();
    const auto on_fault = [found](designs::switch_property broken, const std::string& message) {
        found->invariants[broken == designs::switch_property::deadlock_free ? 1 : 0].violation =
            message;
    };
    const rtl::switch_size size{terms.inputs, terms.outputs};
    slotted_design design{.size = size,
                          .hardware = rtl::black_box([=] {
                              return designs::make_stream_fabric(
                                  own->file.terms, designs::make_stream_device(own, seed),
                                  on_fault);
                          }),
                          .board = make_flow_scoreboard({.size = size, .per_input = size.outputs}),
                          .peak_throughput = std::min(1.0, 1.0 * size.outputs / size.inputs),
                          .refuses = true};
    design.observers.push_back(std::make_unique<stream_watch>(found));
    add_flow_control(design, subject);

    const std::unique_ptr<designs::stream_device> probed = designs::make_stream_device(own, seed);
    if (const auto latency = designs::measure_lone_latency(terms, *probed)) {
        found->latency = latency->mean;
        design.claim = claim_in_run(subject, own->file, *probed, latency->mean);
    }
    return design;
}

// Its delay is held to the reference on the same arrivals, which allows for its pipeline.
void predict_own_switch(const scenario& subject, prediction& theory) {
    const designs::switch_file file = switch_file_of(subject);
    const fabric_claim claim = claim_of_switch(file);
    const std::string limit = limit_of_claim(subject, file, claim);
    // An arbiter that favours some inputs lets the others overflow sooner.
    const bool is_even = claim.variants.size() == 1 || subject.is("traffic", "saturated") ||
                         file.terms.promises[index_of(designs::switch_property::fair)];
    if (file.claim.empty()) {
        theory.notes.emplace_back(
            "With `behaves-like` in its file, the switch would be held to that fabric.");
    } else if (!limit.empty()) {
        theory.notes.push_back(
            fmt::format("The switch is not compared with {} {}.", claim.fabric, limit));
    } else if (claim.fixes_saturation && is_even) {
        const scenario built_in = as_built_in(subject, claim.variants.front());
        prediction its;
        if (const auto predict = fabric_of(built_in).predict) predict(built_in, its);
        theory.stable = its.stable;
        theory.settling_time = its.settling_time;
        const metric* throughput = find_metric(its.metrics, "throughput");
        if (throughput != nullptr && throughput->expected) {
            theory.offer("throughput", *throughput->expected);
        }
    }
    if (theory.stable != false) predict_any_crossbar(subject, theory);
}

}  // namespace

fabric_kind rtl_fabric() {
    key flow_control = flow_control_key();
    flow_control.choices = {flow_control.fallback = "backpressure"};
    return {.name = "rtl",
            .summary = "Your own switch with valid/ready streams, which `switch-file` selects",
            .keys = {{.name = "switch-file",
                      .type = key_type::path,
                      .required = true,
                      .help = "Your own whole switch: the file that `check` takes"},
                     flow_control,
                     output_ready_key()},
            .oracles = {{oracle_kind::exact, "The throughput of the fabric that it behaves like"},
                        {oracle_kind::lower_bound, "Delay: the output-queued switch"}},
            .validate = validate_own_switch,
            .slotted = own_switch_design,
            .predict = predict_own_switch};
}

}  // namespace crosspoint::tb
