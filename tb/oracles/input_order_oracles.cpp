#include "tb/oracles/input_order_oracles.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// Whether the switch's means are those of one M/G/1 queue.
bool has_one_kind_of_input(const scenario& subject) {
    const std::vector<double>& lines = subject.reals("output-rates");
    return subject.is("traffic", "poisson") && !subject.has("buffer") &&
           demand_of(subject).is_uniform() && demand_of(subject).mean_load() > 0 &&
           std::adjacent_find(lines.begin(), lines.end(), std::not_equal_to{}) == lines.end();
}

}  // namespace

void adapt_to_input_order(const scenario& subject, prediction& theory) {
    if (subject.is("input-order", "first-come")) return;
    const auto value_named = [&](const char* name) {
        return theory.covers(name) ? find_metric(theory.metrics, name)->expected : std::nullopt;
    };
    const std::optional<oracle> delay = value_named("delay");
    const std::optional<oracle> blocking = value_named("blocking_delay");
    const std::optional<oracle> square = value_named("delay_second_moment");
    std::erase_if(theory.metrics,
                  [](const metric& each) { return each.name == "delay_second_moment"; });
    if (!delay || !blocking || !square || !has_one_kind_of_input(subject)) return;

    const double rate = demand_of(subject).mean_load();
    const double service =
        blocking->value + 1 / (subject.real("speedup") * subject.reals("output-rates").front());
    const double busy = rate * service;
    const double wait = delay->value - service;
    const auto offer_like_delay = [&](const char* name, double value, const char* formula) {
        const std::string model = delay->model + ", " + formula;
        theory.offer(name, delay->kind == oracle_kind::exact ? exact(value, model)
                                                             : approximate(value, model));
    };
    if (subject.is("input-order", "priority")) {
        offer_like_delay("urgent_delay",
                         service + wait * (1 - busy) / (1 - subject.real("urgent-share") * busy),
                         "Cobham's priorities");
        return;
    }
    // E[X²] follows from the mean wait, by Pollaczek and Khinchine.
    const double unchanged = 2 * wait * service + 2 * wait * (1 - busy) / rate;
    offer_like_delay("delay_second_moment",
                     unchanged + (square->value - unchanged) / (1 - busy / 2),
                     "Takács's random order");
}

}  // namespace crosspoint::tb
