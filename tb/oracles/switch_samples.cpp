#include "tb/oracles/switch_samples.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "tb/bands/switch_models.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

void offer_unless_closer(prediction& theory, std::string_view name, oracle offered) {
    if (!theory.covers(name)) return theory.offer(name, std::move(offered));
    const auto named = [&](const metric& each) { return each.name == name; };
    oracle& known = *std::find_if(theory.metrics.begin(), theory.metrics.end(), named)->expected;
    const auto width = [](const oracle& of) { return of.accept->high - of.accept->low; };
    if (!known.accept || width(offered) < width(known)) known = std::move(offered);
}

void offer_placed(const sampled_model& model, const scenario& subject,
                  const placed_solution& solved, prediction& theory) {
    const auto give = [&](std::string_view name, double value, interval accept) {
        offer_unless_closer(theory, name, approximate(value, model.title, accept));
    };
    if (const auto band = band_near(model, solved.place, sampled_metric::delay))
        give("delay", solved.delay, {solved.delay * band->low, solved.delay * band->high});
    const auto band = band_near(model, solved.place, sampled_metric::loss);
    if (!band || solved.loss == 0) return;
    const double load = demand_of(subject).mean_load();
    const interval lost{solved.loss * band->low, std::min(1.0, solved.loss * band->high)};
    give("loss", solved.loss, lost);
    give("throughput", load * (1 - solved.loss), {load * (1 - lost.high), load * (1 - lost.low)});
}

}  // namespace

void offer_switch_samples(const scenario& subject, prediction& theory) {
    if (theory.stable == false) return;
    for (const sampled_model& model : switch_models()) {
        try {
            if (const std::optional<placed_solution> solved = model.solve_placed(subject))
                return offer_placed(model, subject, *solved, theory);
        } catch (const analytical::solver_error&) {
            return;  // It gives up near saturation, where it would have had no band.
        }
    }
}

}  // namespace crosspoint::tb
