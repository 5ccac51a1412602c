#include "tb/oracles/crosspoint_oracles.hpp"

#include <algorithm>

#include "analytical/crossbar/crosspoint_chain.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/flow_control_oracles.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/oracles/switch_samples.hpp"
#include "tb/scenario/flow_control.hpp"

namespace crosspoint::tb {
namespace {

std::ptrdiff_t count_flows(const std::vector<double>& rates) {
    return std::count_if(rates.begin(), rates.end(), [](double rate) { return rate > 0; });
}

// An input with one output has nothing to choose. Its crosspoint is then the VOQ of a crossbar
// under backpressure, and its own VOQ is that switch's source.
void offer_single_flows(const scenario& subject, prediction& theory) {
    settings same = subject.written();
    for (const char* own : {"crosspoint-buffer", "arbiter", "weights"}) same.erase(own);
    same.set("fabric", "voq").set("scheduler", "islip").set("flow-control", "backpressure");
    same.set("buffer", std::to_string(subject.count("crosspoint-buffer")));
    predict_under_flow_control(scenario(same), theory, predict_any_crossbar);
    std::erase_if(theory.metrics, [](const metric& each) { return each.name == "source_wait"; });
}

void offer_crosspoint_chain(const analytical::crosspoint_switch& fabric, prediction& theory) {
    const analytical::pim_chain_result solved = analytical::solve_crosspoint_chain(fabric);
    const auto give = [&](const char* name, double value) {
        theory.offer(name, exact(value, "Markov chain of the switch", solved.residual));
    };
    give("throughput", solved.throughput);
    if (!fabric.buffer) return;
    give("delay", solved.delay);
    give("queue_mean", solved.queue_mean);
    give("queue_variance", solved.queue_variance);
    // The solver's error is absolute, so it says nothing of a rarer loss.
    if (solved.loss > 1e-7) give("loss", solved.loss);
}

// No flow outruns its credits, no input its line, and no output its sink.
double most_carried(const analytical::crosspoint_switch& fabric) {
    const double by_flow = 1.0 * fabric.crosspoint_buffer / fabric.round_trip;
    double carried = 0;
    for (const std::vector<double>& input : fabric.rates)
        carried += std::min(1.0, by_flow * static_cast<double>(count_flows(input)));
    return std::min(carried, fabric.ready * static_cast<double>(fabric.rates.front().size())) /
           static_cast<double>(fabric.rates.size());
}

bool outruns_credits(const analytical::crosspoint_switch& fabric) {
    return std::any_of(fabric.rates.begin(), fabric.rates.end(), [&](const auto& input) {
        return *std::max_element(input.begin(), input.end()) * fabric.round_trip >
               fabric.crosspoint_buffer * (1 + 1e-12);
    });
}

}  // namespace

void predict_buffered_crossbar(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    analytical::crosspoint_switch fabric{.rates = pair_rates(offered),
                                         .crosspoint_buffer = subject.count("crosspoint-buffer"),
                                         .round_trip = round_trip_of(subject),
                                         .ready = output_ready_of(subject)};
    const bool saturated = subject.is("traffic", "saturated");
    const bool waits_at_source = has_backpressure(subject) && subject.has("buffer");
    const bool drops = subject.has("buffer") && !waits_at_source && !saturated;
    const bool has_single_flows =
        std::all_of(fabric.rates.begin(), fabric.rates.end(),
                    [](const std::vector<double>& input) { return count_flows(input) <= 1; });
    if (has_single_flows && !drops && subject.has("arbiter"))
        return offer_single_flows(subject, theory);

    const bool is_random = subject.is("arbiter", "random");
    if (is_random) offer_symmetry(subject, offered, theory, waits_at_source ? 1 : 0);
    if (drops) fabric.buffer = subject.count("buffer");
    if (saturated || drops) theory.stable = true;
    const bool is_markov = saturated ? !waits_at_source : drops && is_bernoulli(subject);
    if (is_random && is_markov && analytical::has_small_chain(fabric))
        theory.attempt([&] { offer_crosspoint_chain(fabric, theory); });
    if (saturated) {
        theory.offer("throughput",
                     upper_bound(most_carried(fabric), "capacity of the sinks and the credits"));
    }
    if (saturated || drops || subject.has("frame")) return;
    if (outruns_credits(fabric) || overloads_a_sink(offered, fabric.ready)) theory.stable = false;
    offer_flow_balance(subject, offered, 1, theory);
    offer_output_queued_bound(subject, offered, theory);
    offer_switch_samples(subject, theory);
    if (waits_at_source) explain_no_loss(theory);
}

}  // namespace crosspoint::tb
