#include "tb/oracles/sampled_oracles.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>

#include "tb/bands/sampled_models.hpp"
#include "tb/bands/tagged_terms.hpp"
#include "tb/measure/settling.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/scenario/speedup.hpp"

namespace crosspoint::tb {
namespace {

using analytical::tagged::crossbar_result;

// High end over low end.
constexpr double narrow_band = 1.5;
// The models know the greatest load that a switch carries to within this factor.
constexpr double capacity_doubt = 1.1;

oracle* value_of(prediction& theory, std::string_view name) {
    if (!theory.covers(name)) return nullptr;
    const auto named = [&](const metric& each) { return each.name == name; };
    return &*std::find_if(theory.metrics.begin(), theory.metrics.end(), named)->expected;
}

double width_of(const oracle* offered) {
    if (offered == nullptr || !offered->accept) return HUGE_VAL;
    const auto [low, high] = *offered->accept;
    return low == high ? 1 : high / low;
}

// A narrow band that is there already stays.
void offer_if_narrower(prediction& theory, std::string_view name, oracle offered) {
    oracle* known = value_of(theory, name);
    if (known == nullptr) return theory.offer(name, std::move(offered));
    if (width_of(known) > std::max(narrow_band, width_of(&offered))) *known = std::move(offered);
}

// Only for switches that the model follows into overload, and only well beyond its capacity.
void offer_sure_overload(const sampled_model& model, const scenario& subject,
                         const crossbar_result& solved, prediction& theory) {
    const bool is_followed = !subject.has("scheduler") || subject.is("scheduler", "pim");
    if (subject.has("time-scales")) return;
    const bool is_pipelined = subject.has("latency") && subject.count("latency") > 0;
    if (theory.stable || !is_followed || is_pipelined || subject.has("buffer")) return;
    if (model.solve(subject, 1 / capacity_doubt).stable) return;
    theory.stable = false;
    theory.settling_time = unknown_settling_time;
    theory.offer("throughput", approximate(solved.throughput, model.title));
}

// Where a scheduler saturates before its lines do, the switch may do so before its model. The error
// then has no limit, whatever the samples nearby show.
bool may_be_saturated(const sampled_model& model, const scenario& subject,
                      const crossbar_result& solved, double busiest_load) {
    constexpr double steep = 3;
    if (busiest_load * capacity_doubt >= 1 || subject.has("time-scales")) return false;
    try {
        const crossbar_result pressed = model.solve(subject, capacity_doubt);
        return !pressed.stable || pressed.delay > steep * solved.delay;
    } catch (const analytical::solver_error&) {
        return true;
    }
}

void offer_bands(const sampled_model& model, const scenario& subject, const crossbar_result& solved,
                 prediction& theory) {
    const likeness place = likeness_of(subject, solved);
    // Behind a faster fabric the model's loss is rough, so it must not decide how busy the lines
    // are.
    const double spare = 1 - place.values[likeness::load] / 100;
    if (has_speedup(subject) && !subject.has("planes") && solved.loss > spare / 4) return;
    const auto offer_one = [&](std::string_view name, double value, interval accept) {
        offer_if_narrower(theory, name, approximate(value, model.title, accept, solved.residual));
    };
    const std::optional<interval> delay = band_near(model, place, sampled_metric::delay);
    if (delay && (delay->high <= narrow_band * delay->low ||
                  !may_be_saturated(model, subject, solved, 1 - spare))) {
        offer_one("delay", solved.delay, {solved.delay * delay->low, solved.delay * delay->high});
        constexpr double at_ease = 0.8;
        // The longest bursts of self-similar traffic can look like an overload in any run.
        if (std::max(solved.busiest_queue, solved.busiest_output) < at_ease &&
            !subject.has("time-scales"))
            theory.stable = true;
    }
    if (!subject.has("buffer")) return;
    const std::optional<interval> loss = band_near(model, place, sampled_metric::loss);
    if (!loss) return;
    const double load = demand_of(subject).mean_load();
    const interval lost{solved.loss * loss->low, std::min(1.0, solved.loss * loss->high)};
    offer_one("loss", solved.loss, lost);
    offer_one("throughput", load * (1 - solved.loss),
              {load * (1 - lost.high), load * (1 - lost.low)});
}

// No simulation can measure the error of so rare a loss. Where rare loss could be measured, the
// true exponent was at least 0.88 of the model's. What is left is the claim that no run loses a
// cell.
void offer_negligible_loss(const sampled_model& model, const crossbar_result& solved,
                           prediction& theory) {
    constexpr double exponent_kept = 0.8;
    constexpr interval negligible{1e-12, 1e-9};
    oracle* known = value_of(theory, "loss");
    if (width_of(value_of(theory, "delay")) > narrow_band || (known != nullptr && known->accept))
        return;
    const double value = known != nullptr ? known->value : solved.loss;
    const interval accept{0, std::max(negligible.low, std::pow(value, exponent_kept))};
    if (accept.high >= negligible.high) return;
    const std::string label = ", extrapolated: only that loss is negligible";
    if (known == nullptr)
        return theory.offer("loss", approximate(value, model.title + label, accept));
    known->accept = accept;
    known->model += label;
}

}  // namespace

void offer_sampled(const scenario& subject, prediction& theory) {
    const auto is_held = [&](std::string_view name) {
        return width_of(value_of(theory, name)) <= narrow_band;
    };
    if (!subject.is("model", "best") || theory.stable == false) return;
    if (is_held("delay") && (!subject.has("buffer") || is_held("loss"))) return;
    for (const sampled_model* model : sampled_models_of(subject)) {
        try {
            const crossbar_result solved = model->solve(subject, 1);
            if (!solved.stable) {
                offer_sure_overload(*model, subject, solved, theory);
                continue;
            }
            offer_bands(*model, subject, solved, theory);
            // Under self-similar traffic a rare loss comes from bursts that the models cut short,
            // and the frame's rounds are steadier than the true ones.
            if (subject.has("buffer") && !subject.has("time-scales") && model->solve != solve_frame)
                offer_negligible_loss(*model, solved, theory);
        } catch (const analytical::solver_error&) {
            // It gives up near saturation, where it would have had no band.
        }
    }
}

}  // namespace crosspoint::tb
