#include "tb/oracles/stage_oracles.hpp"

#include <algorithm>

#include "analytical/stages/stages.hpp"
#include "tb/bands/stage_models.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/flow_control_oracles.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/oracles/switch_samples.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/scenario/stages.hpp"

namespace crosspoint::tb {
namespace {

// Whether an element ever has to wait for the stage after it, or for a sink.
bool stages_wait(const scenario& subject) {
    return has_stalls(subject) || (has_backpressure(subject) && stages_have_limits(subject));
}

// What the element's own oracles say of a switch of `radix` ports under this traffic. Its queues
// are not those that the fabric reports, which are by flow.
prediction predict_one_element(const scenario& subject) {
    settings keys = subject.written();
    for (const char* own : {"element", "radix", "route", "outputs"}) keys.erase(own);
    keys.set("fabric", subject.text("element"))
        .set("ports", std::to_string(subject.count("radix")));
    const scenario element(keys);
    prediction theory;
    fabric_of(element).predict(element, theory);
    for (std::vector<metric>* metrics : {&theory.metrics, &theory.if_stable}) {
        std::erase_if(*metrics, [](const metric& each) {
            return each.name != "throughput" && each.name != "delay" && each.name != "loss";
        });
    }
    return theory;
}

// Uniform traffic is uniform over the outputs of a first element too. Random routes make it so
// for single cells, but would split a packet.
void offer_first_stage(const scenario& subject, prediction& theory) {
    const bool is_uniform =
        subject.is("pattern", "uniform") && subject.has("load") && !subject.has("length-matrix");
    const bool keeps_traffic =
        !is_clos(subject) || (subject.is("route", "random") && is_bernoulli(subject));
    if (!is_uniform || !keeps_traffic || stages_wait(subject)) return;
    theory.attempt([&] {
        prediction first = predict_one_element(subject);
        theory.breakdowns.push_back({"stages", {{{{"stage", 0}}, std::move(first.metrics)}}});
    });
}

void offer_unbuffered_butterfly(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    const analytical::unbuffered_butterfly_result solved =
        analytical::solve_unbuffered_butterfly(pair_rates(offered), subject.count("radix"));
    const auto patel = [](double value) { return exact(value, "Patel's recursion"); };
    const double carried = solved.stages.back().throughput;
    double loss = 0;
    breakdown stages{"stages"};
    for (const analytical::stage_result& stage : solved.stages) {
        loss += (1 - loss) * stage.loss;
        stages.rows.push_back(
            {{{"stage", std::ssize(stages.rows)}},
             {{"throughput", {}, patel(stage.throughput)}, {"loss", {}, patel(stage.loss)}}});
    }
    breakdown outputs{"outputs"};
    for (const double each : solved.outputs) {
        outputs.rows.push_back(
            {{{"output", std::ssize(outputs.rows)}}, {{"throughput", {}, patel(each)}}});
    }
    theory.offer("throughput", patel(carried));
    theory.offer("loss", patel(loss));
    theory.breakdowns = {stages, outputs};
}

// A Clos fabric that spreads its cells evenly has no line busier than its ports.
void judge_lossless_stability(const scenario& subject, prediction& theory) {
    constexpr double margin = 1e-9;
    const demand& offered = demand_of(subject);
    if (overloads_a_sink(offered, output_ready_of(subject))) theory.stable = false;
    if (theory.stable == false || subject.is("route", "flow-hash")) return;
    const auto most = [](const std::vector<double>& loads) {
        return *std::max_element(loads.begin(), loads.end());
    };
    const double busiest =
        is_clos(subject)
            ? std::max(most(offered.input_loads), most(offered.output_loads))
            : analytical::busiest_butterfly_line(pair_rates(offered), subject.count("radix"));
    if (busiest > 1 + margin) theory.stable = false;
    // A line's queue never idles, so it is stable below a load of 1.
    if (busiest < 1 - margin && subject.is("element", "output") && !stages_wait(subject))
        theory.stable = true;
}

}  // namespace

void predict_stages(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    const bool saturated = subject.is("traffic", "saturated");
    const std::size_t stages = stage_widths(subject).size();
    if (is_clos(subject) && stages_keep_order(subject))
        theory.offer("reordering", exact(0, "one path for each flow"));
    if (subject.has("frame")) return;  // Its sets of phases may or may not drain.
    if (stages == 1 && !saturated) {
        prediction alone = predict_one_element(subject);
        theory.stable = alone.stable;
        theory.settling_time = alone.settling_time;
        theory.metrics = std::move(alone.metrics);
        theory.if_stable = std::move(alone.if_stable);
        return;
    }

    if (stages_can_drop(subject)) {
        // Behind a faster fabric, one of an element's two buffers may still have no limit.
        if (!subject.has("speedup") || subject.is("speedup", "1")) theory.stable = true;
    } else if (saturated && stages_have_limits(subject)) {
        return theory.offer("throughput",
                            upper_bound(output_ready_of(subject), "capacity of the sinks"));
    } else {
        judge_lossless_stability(subject, theory);
        offer_flow_balance(subject, offered, 1, theory);
        offer_output_queued_bound(subject, offered, theory);
        if (has_backpressure(subject)) explain_no_loss(theory);
    }
    const bool has_plain_queues = subject.is("element", "output") && !stages_wait(subject) &&
                                  (is_bernoulli(subject) || saturated) && stages > 1;
    if (has_plain_queues && !is_clos(subject) && subject.optional_integer("buffer") == 0)
        return offer_unbuffered_butterfly(subject, theory);
    offer_first_stage(subject, theory);
    offer_switch_samples(subject, theory);
    if (!has_plain_queues || !offered.is_uniform() || theory.stable != true) return;
    if (!is_clos(subject)) return offer_calibrated(butterfly_approximation(), subject, theory);
    if (subject.is("route", "random")) offer_calibrated(clos_approximation(), subject, theory);
}

}  // namespace crosspoint::tb
