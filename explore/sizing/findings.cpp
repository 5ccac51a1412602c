#include "explore/sizing/findings.hpp"

#include <cmath>

#include "explore/rare/splitting.hpp"
#include "tb/scenario/classes.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::explore {
namespace {

// An exact value this close to a limit is the limit, but for rounding.
constexpr double rounding = 1e-12;

standing standing_of(const goal& wanted, double value) {
    const bool is_limit = std::abs(value - wanted.limit) <= rounding * wanted.limit;
    return wanted.is_met_by(is_limit ? wanted.limit : value) ? standing::meets : standing::misses;
}

finding overloaded(basis method) {
    return {.status = standing::misses, .method = method, .remark = "overloaded"};
}

double share_not_carried(const tb::scenario& subject, double throughput) {
    const double share =
        1 - throughput / (tb::demand_of(subject).mean_load() * tb::fanout_of(subject));
    return share > rounding ? share : 0;
}

finding by_oracle(const goal& wanted, const tb::oracle& known) {
    const standing status = standing_of(wanted, known.value);
    if (known.kind == tb::oracle_kind::exact) return {status, basis::exact, known.value};
    const bool is_upper = known.kind == tb::oracle_kind::upper_bound;
    const bool settles = (status == standing::meets) == (is_upper == wanted.is_upper);
    if (known.kind == tb::oracle_kind::approximate || !settles) return {};
    return {status, basis::bound, known.value, {}, is_upper ? "at most" : "at least"};
}

finding by_estimate(const goal& wanted, const tb::estimate& found, basis method) {
    finding seen{standing::undecided, method, found.value, found.confidence};
    // Queues that have not settled are still filling, so what they show is too little if anything.
    constexpr double far = 3;
    const bool is_far_above = !found.reliable && !found.sparse && found.value > far * wanted.limit;
    if (is_clear_of(found, wanted.limit) || is_far_above) {
        seen.status = standing_of(wanted, found.value);
    } else {
        seen.remark = !found.reliable ? "the run is too short for its correlations"
                      : found.sparse  ? "too rare to measure"
                                      : "too close to call";
    }
    return seen;
}

// The recording is the whole truth, so what one run of it shows needs no interval.
finding by_recording(const goal& wanted, const tb::result& measured) {
    const tb::stop_reason stopped = measured.run->stopped;
    if (stopped != tb::stop_reason::end_of_traffic && stopped != tb::stop_reason::duration) {
        return {.method = basis::simulation, .remark = "the replay stopped short"};
    }
    const tb::metric* const seen = tb::find_metric(measured.metrics, wanted.metric);
    const auto figure = measured.figures.find(wanted.metric);
    const bool is_figure = figure != measured.figures.end();
    if (!is_figure && (seen == nullptr || !seen->simulated)) {
        return {.status = standing::misses, .remark = "nothing was delivered"};
    }
    const double value = is_figure ? figure->second : seen->simulated->value;
    return {standing_of(wanted, value), basis::exact, value};
}

// A switch has shown that it is stable once its queues have settled, and forgotten their past many
// times over. That is also what makes the interval of its delay reliable.
finding stability_by_run(const tb::result& measured) {
    if (measured.stable == false) return overloaded(basis::simulation);
    const tb::metric* const delay = tb::find_metric(measured.metrics, "delay");
    if (delay != nullptr && delay->simulated && delay->simulated->reliable) {
        return {.status = standing::meets, .method = basis::simulation};
    }
    return {.method = basis::simulation, .remark = "the queues neither settled nor grew steadily"};
}

}  // namespace

finding finding_by_theory(const goal& wanted, const tb::scenario& subject,
                          const tb::prediction& theory, bool stands_for_limit) {
    if (wanted.is_stability()) {
        if (!theory.stable) return {};
        return *theory.stable ? finding{.status = standing::meets} : overloaded(basis::exact);
    }
    if (theory.stable == false && wanted.metric != "throughput") {
        if (!stands_for_limit) return overloaded(basis::exact);
        const tb::metric* const carried = tb::find_metric(theory.metrics, "throughput");
        if (wanted.metric != "loss" || carried == nullptr || !carried->expected ||
            carried->expected->kind != tb::oracle_kind::exact) {
            return {};
        }
        const double lost = share_not_carried(subject, carried->expected->value);
        return {standing_of(wanted, lost), basis::exact, lost, {}, "overloaded"};
    }
    const tb::metric* const known = tb::find_metric(theory.metrics, wanted.metric);
    if (known == nullptr || !known->expected) return {};
    const finding first = by_oracle(wanted, *known->expected);
    return first.status == standing::undecided && known->bound ? by_oracle(wanted, *known->bound)
                                                               : first;
}

finding finding_by_run(const goal& wanted, const tb::result& measured, basis method,
                       bool stands_for_limit) {
    if (wanted.is_stability()) return stability_by_run(measured);
    if (measured.subject.has("trace")) return by_recording(wanted, measured);
    const bool is_overloaded = measured.stable == false && wanted.metric != "throughput";
    if (is_overloaded && !stands_for_limit) return overloaded(method);
    const bool by_throughput = is_overloaded && wanted.metric == "loss";
    const tb::metric* const seen =
        tb::find_metric(measured.metrics, by_throughput ? "throughput" : wanted.metric);
    if (seen == nullptr || !seen->simulated) return {.method = method, .remark = "not measured"};
    tb::estimate found = *seen->simulated;
    if (!by_throughput) return by_estimate(wanted, found, method);
    const auto lost = [&](double carried) { return share_not_carried(measured.subject, carried); };
    found.standard_error /= tb::demand_of(measured.subject).mean_load();
    found.confidence = {lost(found.confidence.high), lost(found.confidence.low)};
    found.value = lost(found.value);
    finding of_limit = by_estimate(wanted, found, method);
    of_limit.remark = "overloaded";
    return of_limit;
}

}  // namespace crosspoint::explore
