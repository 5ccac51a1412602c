#include "tb/verdict/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tb/measure/plan.hpp"
#include "tb/measure/series_statistics.hpp"
#include "tb/verdict/claim_verdict.hpp"

namespace crosspoint::tb {
namespace {

// For the main metrics, and as much again for all breakdowns together. The promise is 1 in 1,000;
// the margin is for tails that are heavier than Student's.
constexpr double false_alarms_a_run = 1e-4;
constexpr std::string_view symmetry_model = "symmetry: the mean over all rows";
constexpr std::string_view shadow_model = "an output-queued switch on the same arrivals";

// The test asks how far the estimate would stray if the oracle were right. A run that happened to
// see few events, or short queues, also measures too small an error, so the error is scaled to the
// oracle's value and allows for the events that were missed.
bool lies_outside(const estimate& found, const oracle& expected, double false_alarm) {
    if (!expected.accept) return false;
    const interval accept = *expected.accept;
    if (accept.high == 0 && found.value > found.step) return true;
    const double gap = std::max(accept.low - found.value, found.value - accept.high) - found.step;
    if (gap <= 0) return false;
    const double room = found.value < accept.low ? found.value : found.ceiling - found.value;
    const double scaling = room > gap ? std::pow(1 + gap / room, 2) : 4;
    const double error = std::sqrt(std::pow(scaling * found.standard_error, 2) + found.grain * gap);
    return gap > student_quantile(false_alarm, found.degrees_of_freedom) * error;
}

std::string describe_failure(const estimate& found, const oracle& expected) {
    return fmt::format("{:.6g} ± {:.2g} is too far from {:.6g} ({}: {})", found.value,
                       found.standard_error, expected.value, to_string(expected.kind),
                       expected.model);
}

estimate as_tested(const metric& measured, const oracle& against) {
    if (!measured.plain) return *measured.simulated;
    // The shadow bounds this very run, and not the truth that controls aim at.
    if (against.model == shadow_model) return *measured.plain;
    // Controls are kept only if their error comes out small, which favours one that is too small.
    // With this margin the test is still sharper than the plain one.
    constexpr double margin = 1.3;
    estimate tested = *measured.simulated;
    tested.standard_error *= margin;
    return tested;
}

std::pair<verdict, std::string> outcome_of(const metric& measured, double false_alarm,
                                           double widest) {
    const std::optional<estimate>& found = measured.simulated;
    if (found && found->undersampled)
        return {verdict::inconclusive, "the run is too short for the traffic's slowest time scale"};
    if (!measured.expected) return {verdict::unchecked, "no oracle applies"};
    for (const std::optional<oracle>& each : {measured.expected, measured.bound}) {
        if (!each || !found) continue;
        const estimate tested = as_tested(measured, *each);
        if (tested.reliable && lies_outside(tested, *each, false_alarm)) {
            return {verdict::fail, describe_failure(tested, *each)};
        }
    }
    if (measured.expected->model == shadow_model) {
        if (found && found->value >= measured.expected->value) return {verdict::pass, ""};
        return {verdict::unchecked, "no oracle applies"};
    }
    const std::optional<interval>& accept = measured.expected->accept;
    if (!accept) return {verdict::unchecked, "the model's error is not calibrated here"};
    if (!found) return {verdict::inconclusive, "nothing was seen to average"};
    if (!found->reliable)
        return {verdict::inconclusive, "the run is too short for its correlations"};
    if (found->value == 0 && accept->high == 0) return {verdict::pass, ""};
    if (found->sparse && found->value < found->ceiling / 2) {
        return {verdict::inconclusive, found->value == 0 ? "none was seen" : "too few were seen"};
    }
    if (found->confidence.high - found->confidence.low > 2 * widest * found->value) {
        return {verdict::inconclusive, "the interval is too wide"};
    }
    return {verdict::pass, ""};
}

void attach(std::vector<metric>& measured, const std::vector<metric>& predicted) {
    for (metric& each : measured) {
        const metric* known = find_metric(predicted, each.name);
        if (known == nullptr) continue;
        for (const std::optional<oracle>& offered : {known->expected, known->bound}) {
            if (offered) offer(measured, each.name, *offered);
        }
    }
}

// Exchangeable rows stray less from their own mean than from the truth, so this test is safe.
void attach_symmetry(breakdown& table) {
    if (table.rows.size() < 2) return;
    for (std::size_t column = 0; column < table.rows.front().metrics.size(); ++column) {
        double sum = 0;
        double squared_errors = 0;
        bool complete = true;
        for (const breakdown::row& row : table.rows) {
            const std::optional<estimate>& found = row.metrics[column].simulated;
            complete = complete && found;
            sum += found ? found->value : 0;
            squared_errors += found ? std::pow(found->standard_error, 2) : 0;
        }
        if (!complete || sum == 0) continue;
        const oracle mean =
            exact(sum / static_cast<double>(table.rows.size()), std::string(symmetry_model));
        const double usual_error =
            std::sqrt(squared_errors / static_cast<double>(table.rows.size()));
        for (breakdown::row& row : table.rows) {
            metric& part = row.metrics[column];
            if (part.expected) continue;
            // All rows have one variance, so a row that measures less has missed what the others
            // saw.
            part.simulated->step += 4 * std::max(0.0, usual_error - part.simulated->standard_error);
            part.expected = mean;
        }
    }
}

// A starved class may wait longer than the run lasts, which then sees only its luckiest cells.
void doubt_outlasted_delay(std::vector<metric>& row, double duration) {
    constexpr double least_row_delays = 20;
    for (metric& each : row) {
        if (each.name == "delay" && each.simulated && each.expected && each.expected->accept &&
            least_row_delays * each.expected->accept->low > duration) {
            each.simulated->reliable = false;
        }
    }
}

void attach_oracles(result& measured, const prediction& theory) {
    attach(measured.metrics, theory.metrics);
    if (measured.stable == true) attach(measured.metrics, theory.if_stable);
    const auto shadow = measured.figures.find(shadow_delay_figure);
    if (shadow != measured.figures.end() && find_metric(measured.metrics, "delay") != nullptr) {
        offer(measured.metrics, "delay", lower_bound(shadow->second, std::string(shadow_model)));
    }
    for (breakdown& table : measured.breakdowns) {
        for (const breakdown& predicted : theory.breakdowns) {
            if (predicted.name != table.name) continue;
            for (std::size_t row = 0; row < std::min(table.rows.size(), predicted.rows.size());
                 ++row) {
                attach(table.rows[row].metrics, predicted.rows[row].metrics);
                doubt_outlasted_delay(table.rows[row].metrics,
                                      static_cast<double>(measured.run->duration));
            }
        }
        if (std::count(theory.symmetric.begin(), theory.symmetric.end(), table.name) > 0 &&
            static_cast<double>(measured.run->duration) >= theory.symmetric_after) {
            attach_symmetry(table);
        }
    }
    measured.expected_distributions = theory.distributions;
}

// Equal shares, and a bound that every run meets, confirm no value. They can only fail a run.
bool can_pass_a_run(const oracle& expected) {
    return expected.model != symmetry_model && expected.model != shadow_model;
}

// Either theory or the reference can fail it. An exact value stays its oracle, and can pass it too.
void judge_with_claim(metric& measured, double false_alarm, double precision) {
    auto [outcome, reason] = judge_claim(measured, false_alarm, precision);
    judge(measured, false_alarm, precision);
    const bool is_exact = measured.expected && measured.expected->kind == oracle_kind::exact &&
                          can_pass_a_run(*measured.expected);
    if (outcome > measured.outcome || (!is_exact && measured.outcome != verdict::fail)) {
        measured.outcome = outcome;
        measured.reason = std::move(reason);
    }
    if (measured.expected && measured.expected->model == symmetry_model) measured.expected.reset();
    if (!is_exact) adopt_reference(measured);
}

// Shares the false alarms among the metrics that can fail (Bonferroni), and returns their verdict.
verdict judge_together(const std::vector<metric*>& family, double precision) {
    double tests = 0;
    for (const metric* each : family) {
        tests += each->expected && (each->expected->accept || each->bound) ? 1 : 0;
        tests += each->paired ? 1 : 0;
    }
    const double false_alarm = false_alarms_a_run / std::max(tests, 1.0);
    verdict outcome = verdict::unchecked;
    for (metric* each : family) {
        if (each->paired) {
            judge_with_claim(*each, false_alarm, precision);
        } else {
            judge(*each, false_alarm, precision);
        }
        if ((each->expected && can_pass_a_run(*each->expected)) || each->outcome == verdict::fail)
            outcome = std::max(outcome, each->outcome);
    }
    return outcome;
}

}  // namespace

void judge(metric& measured, double false_alarm, double precision) {
    std::tie(measured.outcome, measured.reason) =
        outcome_of(measured, false_alarm, std::max(widest_pass, precision));
}

void judge(result& measured, const prediction& theory) {
    const bool unexpected_overload = measured.stable == false && theory.stable != false;
    if (!unexpected_overload) attach_oracles(measured, theory);
    std::vector<invariant>& invariants = measured.run->invariants;
    if (unexpected_overload && theory.stable == true) {
        invariants.push_back(
            {"stability", "the queues grow without limit at a load that theory says they carry"});
    }
    measured.notes.insert(measured.notes.end(), theory.notes.begin(), theory.notes.end());
    for (const auto& [name, value] : theory.figures) {
        measured.figures[measured.figures.contains(name) ? "theory_" + name : name] = value;
    }

    std::vector<metric*> main;
    std::vector<metric*> parts;
    for (metric& each : measured.metrics) main.push_back(&each);
    for (breakdown& table : measured.breakdowns) {
        for (breakdown::row& row : table.rows) {
            for (metric& each : row.metrics) parts.push_back(&each);
        }
    }
    const double precision = measured.subject.real("precision");
    measured.outcome = std::max(judge_together(main, precision), judge_together(parts, precision));
    // With or without an oracle, a run that has missed the slowest bursts says nothing.
    if (std::any_of(main.begin(), main.end(),
                    [](const metric* each) { return each->outcome == verdict::inconclusive; })) {
        measured.outcome = std::max(measured.outcome, verdict::inconclusive);
    }
    if (std::any_of(invariants.begin(), invariants.end(),
                    [](const invariant& each) { return !each.violation.empty(); })) {
        measured.outcome = verdict::fail;
    }
}

}  // namespace crosspoint::tb
