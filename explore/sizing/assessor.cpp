#include "explore/sizing/assessor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "explore/rare/splitting.hpp"
#include "explore/sizing/findings.hpp"
#include "support/text/unicode.hpp"
#include "tb/run.hpp"
#include "tb/scenario/derived_values.hpp"
#include "tb/verdict/judge.hpp"

namespace crosspoint::explore {
namespace {

// Where no queue can grow, every value would meet the goal, and the answer would mean nothing.
void require_queues_that_can_grow(const key_range& values) {
    if (!values.is_buffer()) {
        const auto model = tb::make_simulation(values.example());
        if (model->plan().can_overload && !model->plan().is_recording) return;
    }
    throw std::invalid_argument(
        "the goal `stable` needs unlimited buffers, and traffic with a `load` that is no trace; "
        "with a `buffer`, put a limit on the loss instead, as in 'loss<=1e-3'");
}

// Most values are far from the goal, and a rough run tells.
std::vector<tb::scenario> by_rising_precision(const tb::scenario& subject) {
    if (subject.given("precision") || subject.has("duration") || subject.has("trace")) {
        return {subject};
    }
    tb::settings keys = subject.written();
    if (!subject.given("controls")) keys.set("controls", "shorten");
    std::vector<tb::scenario> runs;
    for (const char* precision : {"0.05", "0.01", "0.001"}) {
        runs.emplace_back(keys.set("precision", precision));
    }
    return runs;
}

}  // namespace

assessor::assessor(const key_range& values, const std::vector<goal>& goals,
                   const size_options& options)
    : values_(values), goals_(goals), options_(options) {
    if (goals.empty()) throw std::invalid_argument("size needs a goal");
    std::vector<std::string> names = tb::metric_names(values.example());
    // Under drawn traffic, the greatest value seen only grows with the run.
    if (values.example().has("trace")) {
        names.insert(names.end(), {"queue_max", "delay_max", "delay_deviation"});
    }
    for (const goal& wanted : goals) {
        if (wanted.is_stability()) require_queues_that_can_grow(values);
        if (wanted.is_stability() || std::count(names.begin(), names.end(), wanted.metric) > 0)
            continue;
        throw std::invalid_argument(
            fmt::format("a goal is on {}, but the metrics of this scenario are {}",
                        support::in_quotes(wanted.metric), fmt::join(names, ", ")));
    }
}

bool assessor::interrupted() const {
    return options_.each.run.interrupt != nullptr && *options_.each.run.interrupt;
}

const tb::prediction* assessor::theory_at(double value) {
    if (const auto known = theories_.find(value); known != theories_.end()) return &known->second;
    try {
        return &(theories_[value] = tb::predict(values_.scenario_at(value)));
    } catch (const std::invalid_argument&) {
        return nullptr;
    }
}

bool assessor::is_exact_at(double value) {
    const tb::prediction* const theory = theory_at(value);
    return theory != nullptr && std::all_of(goals_.begin(), goals_.end(), [&](const goal& wanted) {
               if (wanted.is_stability()) return theory->stable == true;
               return theory->covers(wanted.metric) &&
                      tb::find_metric(theory->metrics, wanted.metric)->expected->kind ==
                          tb::oracle_kind::exact;
           });
}

standing assessor::guess(double value) {
    const tb::prediction* const theory = theory_at(value);
    if (theory == nullptr) return standing::misses;
    standing worst = standing::meets;
    for (const goal& wanted : goals_) {
        if (!values_.eases(wanted)) continue;
        standing own = finding_by_theory(wanted, values_.scenario_at(value), *theory, false).status;
        if (own == standing::undecided && theory->covers(wanted.metric)) {
            const double expected =
                tb::find_metric(theory->metrics, wanted.metric)->expected->value;
            own = wanted.is_met_by(expected) ? standing::meets : standing::misses;
        }
        worst = std::max(worst, own);
    }
    return worst;
}

const trial& assessor::assess(double value) {
    const auto [place, is_new] = trials_.try_emplace(value, trial{value});
    trial& tried = place->second;
    if (!is_new) return tried;
    if (options_.on_trial) options_.on_trial(value);
    const tb::prediction* const theory = theory_at(value);
    if (theory == nullptr) {
        tried.findings.assign(goals_.size(),
                              {.status = standing::misses, .remark = "no valid scenario"});
        return tried;
    }
    const tb::scenario subject = values_.scenario_at(value);
    for (const goal& wanted : goals_) {
        tried.findings.push_back(finding_by_theory(wanted, subject, *theory, std::isinf(value)));
    }
    tried.outcome = tb::solved(subject, *theory);
    if (!is_settled(tried)) simulate(tried, *theory);
    tb::derived_values::forget(tried.outcome->subject);  // Tens of megabytes, at 1024 ports.
    return tried;
}

// One miss that sends the search on is enough; the other goals then need no answer.
bool assessor::is_settled(const trial& tried) const {
    bool is_open = false;
    for (std::size_t index = 0; index < goals_.size(); ++index) {
        const standing status = tried.findings[index].status;
        const bool is_eased = values_.eases(goals_[index]);
        if (status == standing::misses && is_eased) return true;
        is_open =
            is_open || (status == standing::undecided && (is_eased || !std::isinf(tried.value)));
    }
    return !is_open;
}

void assessor::simulate(trial& tried, const tb::prediction& theory) const {
    const auto is_open = [&](std::size_t index) {
        return tried.findings[index].status == standing::undecided;
    };
    const tb::scenario subject = tried.outcome->subject;
    std::optional<tb::result>& measured = tried.outcome;
    for (const tb::scenario& each : by_rising_precision(subject)) {
        measured = tb::measure(each, theory, options_.each.run);
        read_run(tried, basis::simulation);
        bool gains_by_precision = false;
        for (std::size_t index = 0; index < goals_.size(); ++index) {
            const tb::metric* const seen = tb::find_metric(measured->metrics, goals_[index].metric);
            gains_by_precision |= is_open(index) && seen != nullptr && seen->simulated &&
                                  !(seen->name.ends_with("loss") && seen->simulated->sparse);
        }
        const bool could_go_on = measured->run->stopped == tb::stop_reason::precision;
        if (is_settled(tried) || !gains_by_precision || !could_go_on) break;
    }
    for (std::size_t index = 0; index < goals_.size(); ++index) {
        const goal& wanted = goals_[index];
        if (is_settled(tried) || obstacle_to_splitting(subject)) break;
        if (!is_open(index) || !wanted.metric.ends_with("loss")) continue;
        const auto limit = wanted.metric == "loss" ? std::optional(wanted.limit) : std::nullopt;
        if (refine_losses(*measured, options_.each, limit)) read_run(tried, basis::splitting);
        break;
    }
    tb::judge(*measured, theory);
}

void assessor::read_run(trial& tried, basis method) const {
    for (std::size_t index = 0; index < goals_.size(); ++index) {
        const goal& wanted = goals_[index];
        if (tried.findings[index].status != standing::undecided) continue;
        if (method == basis::splitting && !wanted.metric.ends_with("loss")) continue;
        tried.findings[index] =
            finding_by_run(wanted, *tried.outcome, method, std::isinf(tried.value));
    }
}

}  // namespace crosspoint::explore
