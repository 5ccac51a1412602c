// Oracles for cells with several outputs. Throughput, delay and loss count copies.

#include <crosspoint/analytical/crossbar.hpp>

#include <algorithm>

#include "analytical/crossbar/throttled_flows.hpp"
#include "analytical/multicast/fifo_saturation.hpp"
#include "tb/measure/settling.hpp"
#include "tb/oracles/equivalent.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/output_loads.hpp"
#include "tb/oracles/shaped_oracles.hpp"
#include "tb/oracles/switch_samples.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/speedup.hpp"

namespace crosspoint::tb {
namespace {

bool loses_no_copy(const scenario& subject) {
    return has_backpressure(subject) || (!subject.has("buffer") && !subject.has("output-buffer"));
}

// Periodic sets drain in between, and saturated sources may wait for the switch.
bool has_steady_copies(const scenario& subject) {
    return !subject.has("frame") &&
           !(subject.is("traffic", "saturated") && has_backpressure(subject));
}

// For a switch that loses nothing, and whose inputs each send `line` copies a slot at most.
void offer_copy_balance(const scenario& subject, double line, prediction& theory) {
    const demand& offered = demand_of(subject);
    const output_load output = output_loads_of(subject).front();
    const double fanout = fanout_of(subject);
    const double busiest =
        *std::max_element(offered.input_loads.begin(), offered.input_loads.end());
    if (output.load > output_ready_of(subject) + 1e-9 || busiest * fanout > line + 1e-9) {
        theory.stable = false;
        return;
    }
    std::vector<metric>& metrics = theory.stable == true ? theory.metrics : theory.if_stable;
    offer(metrics, "throughput", exact(offered.mean_load() * fanout, "flow balance"));
    offer(metrics, "loss", exact(0, "no copy is dropped"));
}

std::optional<double> delay_at_output_queues(const scenario& subject) {
    const output_load output = output_loads_of(subject).front();
    const std::optional<double> queued = queue_of_share(subject, output, 1);
    if (!queued || output.load == 0) return std::nullopt;
    return *queued / output.load;
}

// An input that sends one copy a slot is a queue with batches of `fanout`.
double delay_of_copying(const scenario& subject) {
    const double fanout = fanout_of(subject);
    double waited = 0;
    for (const double load : demand_of(subject).input_loads)
        waited += load * (fanout - 1) / (2 * std::max(1e-9, 1 - load * fanout));
    return waited / std::max(1e-300, demand_of(subject).mean_load() * subject.count("ports"));
}

// Each output on its own has the arrivals of a switch with that one output.
bool predict_as_one_output(const scenario& subject, prediction& theory) {
    const double outputs = subject.count("outputs");
    const std::optional<settings> thinned = with_load_scaled(subject, fanout_of(subject) / outputs);
    if (!thinned || (has_backpressure(subject) && subject.has("buffer"))) return false;
    theory = predict_for(without(*thinned, {"fanout"}).set("outputs", "1"));
    std::erase_if(theory.breakdowns,
                  [](const breakdown& table) { return table.name != "classes"; });
    scale(theory.metrics, "throughput", outputs);
    scale(theory.if_stable, "throughput", outputs);
    for (breakdown& table : theory.breakdowns) {
        for (breakdown::row& row : table.rows) scale(row.metrics, "throughput", outputs);
    }
    return true;
}

// Queues that all grow are all full, and PIM then carries what it does in saturation.
void offer_pim_overload(const scenario& subject, prediction& theory) {
    if (!subject.is("scheduler", "pim") || has_speedup(subject) || has_stalls(subject) ||
        has_classes(subject) || has_backpressure(subject) || subject.count("latency") > 0 ||
        !demand_of(subject).is_uniform()) {
        return;
    }
    try {
        const double capacity = analytical::pim_saturation_throughput(
            {static_cast<int>(subject.count("ports")), static_cast<int>(subject.count("outputs")),
             static_cast<int>(subject.count("iterations"))});
        const double copies = demand_of(subject).mean_load() * fanout_of(subject);
        if (copies < capacity + 1e-3) return;
        theory.stable = false;
        theory.settling_time = unknown_settling_time;
    } catch (const analytical::solver_error&) {
        // Then only a run can tell.
    }
}

// The model of split heads forgets that rivals stay, and so overrates what the FIFOs can carry.
// Its error has no limit near that load.
bool may_saturate_fifos(const scenario& subject) {
    constexpr double capacity_doubt = 1.12;
    try {
        analytical::solve_split_fifo(subject.count("ports"), fanout_of(subject),
                                     capacity_doubt * demand_of(subject).mean_load());
        return false;
    } catch (const analytical::unstable&) {
        return true;
    }
}

}  // namespace

void predict_shaped_output(const scenario& subject, prediction& theory) {
    if (fanout_of(subject) > 1 && predict_as_one_output(subject, theory)) return;
    if (has_classes(subject)) return predict_output_classes(subject, theory);
    offer_symmetry(subject, demand_of(subject), theory);
    if (!loses_no_copy(subject)) theory.stable = true;
    if (!loses_no_copy(subject) || !has_steady_copies(subject)) return;
    const double load = output_loads_of(subject).front().load;
    if (!subject.has("buffer") && load < output_ready_of(subject) - 1e-9) theory.stable = true;
    offer_copy_balance(subject, subject.count("outputs"), theory);
    const std::optional<double> delay = delay_at_output_queues(subject);
    if (!delay) return;
    if (subject.has("buffer"))
        return theory.offer("delay", lower_bound(*delay, "unlimited queues"));
    theory.offer("delay", exact(*delay, "an output's share of the packets"));
    theory.offer("queue_mean", exact(*delay * load, "an output's share of the packets"));
}

void predict_shaped_voq(const scenario& subject, prediction& theory) {
    if (fanout_of(subject) == 1) return predict_voq_classes(subject, theory);
    if (!loses_no_copy(subject)) {
        if (subject.has("buffer") && !has_speedup(subject)) theory.stable = true;
        return;
    }
    if (!has_steady_copies(subject)) return;
    offer_copy_balance(subject, subject.real("speedup"), theory);
    offer_pim_overload(subject, theory);
    if (theory.stable == false) return;
    const double at_outputs = delay_at_output_queues(subject).value_or(0);
    const double at_inputs =
        has_independent_slots(subject) && !has_speedup(subject) ? delay_of_copying(subject) : 0;
    if (at_inputs > at_outputs) {
        theory.offer("delay", lower_bound(at_inputs, "one copy a slot from each input"));
    } else if (at_outputs > 0) {
        theory.offer("delay", lower_bound(at_outputs, "output-queued switch"));
    }
    offer_switch_samples(subject, theory);
}

void predict_multicast_fifo(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    const bool is_saturated = subject.is("traffic", "saturated");
    const bool is_random = subject.is("arbiter", "random");
    if (is_random) offer_symmetry(subject, offered, theory, 1);
    if (is_saturated || !loses_no_copy(subject)) theory.stable = true;
    if (!is_saturated && (!loses_no_copy(subject) || !has_steady_copies(subject))) return;

    // Heads are independent draws, and a place that is freed is filled by the next slot.
    const bool has_fresh_heads = is_random && !has_stalls(subject) && round_trip_of(subject) == 1 &&
                                 (is_saturated || is_bernoulli(subject)) && offered.is_uniform();
    const auto saturation =
        !has_fresh_heads
            ? std::nullopt
            : analytical::solve_multicast_saturation({static_cast<int>(subject.count("ports")),
                                                      static_cast<int>(subject.count("outputs")),
                                                      static_cast<int>(fanout_of(subject))});
    const double copies = offered.mean_load() * fanout_of(subject);
    if (saturation && (is_saturated || copies > saturation->throughput + 1e-3)) {
        theory.offer("throughput", exact(saturation->throughput, "chain of the multicast heads",
                                         saturation->residual));
        if (is_saturated) return;
        theory.stable = false;
        theory.settling_time =
            settling_time(subject, copies * fanout_of(subject), copies - saturation->throughput);
    }
    if (is_saturated || theory.stable == false) return;
    offer_copy_balance(subject, subject.count("outputs"), theory);
    if (const std::optional<double> delay = delay_at_output_queues(subject))
        theory.offer("delay", lower_bound(*delay, "output-queued switch"));
    if (!may_saturate_fifos(subject)) offer_switch_samples(subject, theory);
}

}  // namespace crosspoint::tb
