#include "tb/oracles/flow_control_oracles.hpp"

#include <crosspoint/analytical/crossbar.hpp>

#include <algorithm>
#include <cmath>
#include <map>

#include "tb/bands/input_queue_models.hpp"
#include "tb/oracles/crossbar_oracles.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/oracles/stall_oracles.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/speedup.hpp"

namespace crosspoint::tb {
namespace {

// Rates that differ by less are equal: loads are sums of rounded shares.
constexpr double rate_rounding = 1e-12;

// What the oracles need to know of a switch that can be made to wait.
struct waiting_switch {
    explicit waiting_switch(const scenario& given) : subject(given), offered(demand_of(given)) {
        for (unsigned input = 0; input < inputs; ++input) {
            unsigned fed = 0;
            for (unsigned output = 0; output < outputs; ++output) {
                const bool sends =
                    offered.input_loads[input] * offered.destinations.share(input, output) > 0;
                fed += sends ? 1 : 0;
                senders[output] += sends ? 1 : 0;
            }
            inputs_have_one_output = inputs_have_one_output && fed <= 1;
        }
    }

    [[nodiscard]] unsigned count_input_queues() const {
        if (subject.has("scheduler") || subject.has("scheduler-file")) return outputs;
        if (subject.has("arbiter") || subject.has("arbiter-file")) return 1;
        return subject.has("queues") ? subject.count("queues") : 0;
    }
    // The credits of one queue, with those of the cells that an output sends in the slot itself.
    [[nodiscard]] unsigned places() const {
        return subject.count("buffer") + (input_queues == 0 ? channels : 0);
    }
    [[nodiscard]] double credit_rate() const { return 1.0 * places() / round_trip; }
    // Whether a ready output takes a cell that asks for it alone. SERENA may leave it for later.
    [[nodiscard]] bool serves_at_once() const {
        return !has_speedup(subject) && subject.optional_integer("latency").value_or(0) == 0 &&
               !subject.has("scheduler-file") && !subject.has("arbiter-file") &&
               !subject.is("scheduler", "serena");
    }
    [[nodiscard]] bool keeps_queues_full() const {
        return subject.is("traffic", "saturated") &&
               (uses_credits || (input_queues > 0 && !has_speedup(subject)));
    }
    [[nodiscard]] bool has_independent_slots() const {
        return is_bernoulli(subject) || subject.is("traffic", "saturated");
    }

    const scenario& subject;
    const demand& offered;
    unsigned inputs = subject.count("ports");
    unsigned outputs = subject.count("outputs");
    unsigned channels = channels_of(subject);
    unsigned input_queues = count_input_queues();  // At each input; 0 if they are at the outputs.
    unsigned round_trip = round_trip_of(subject);
    double ready = output_ready_of(subject);
    bool uses_credits = has_backpressure(subject) && subject.has("buffer");
    bool is_lossless =
        has_backpressure(subject) || (!subject.has("buffer") && !subject.has("output-buffer"));
    bool inputs_have_one_output = true;
    std::vector<unsigned> senders = std::vector<unsigned>(outputs);
};

settings without_backpressure(const scenario& subject) {
    return settings(subject.written()).erase("flow-control").erase("round-trip").erase("buffer");
}

// Cells that wait at a source are in none of the switch's queues.
void forget_queue_lengths(prediction& theory) {
    std::erase_if(theory.metrics,
                  [](const metric& each) { return each.name.starts_with("queue_"); });
    theory.distributions.erase("queue");
}

// Where the credits cover the round trip, a FIFO's head is always in the switch, and its source
// holds the rest of an unlimited FIFO.
bool equals_unlimited_fifo(const waiting_switch& given) {
    return given.uses_credits && given.input_queues == 1 && !given.subject.has("scheduler") &&
           !given.subject.has("scheduler-file") && !has_speedup(given.subject) &&
           given.places() >= given.round_trip;
}

// An output without a buffer takes one of the sources' heads at random.
bool is_fifo_switch_in_disguise(const waiting_switch& given) {
    return given.uses_credits && given.input_queues == 0 && given.places() == 1 &&
           given.round_trip == 1 && given.ready == 1 && !given.inputs_have_one_output;
}

bool overloads_the_credits(const waiting_switch& given) {
    if (!given.uses_credits) return false;
    const std::vector<double>& loads =
        given.input_queues == 0 ? given.offered.output_loads : given.offered.input_loads;
    return *std::max_element(loads.begin(), loads.end()) >
           std::max(1U, given.input_queues) * given.credit_rate() + rate_rounding;
}

// Each of `loads` is carried up to `capacity`.
void offer_capped_throughput(const waiting_switch& given, const std::vector<double>& loads,
                             double capacity, const char* model, prediction& theory) {
    double carried = 0;
    for (const double load : loads) {
        carried += std::min(load, capacity);
        if (given.keeps_queues_full() || load == 0) continue;
        theory.settling_time =
            std::max(theory.settling_time, settling_time(given.subject, load, load - capacity));
    }
    theory.offer("throughput", exact(carried / given.inputs, model));
}

// For a switch that loses nothing, and in which no ready output idles while a cell waits for it.
// Its outputs then see just what unlimited output queues would.
void offer_work_conserving(const waiting_switch& given, prediction& theory) {
    theory.stable =
        given.keeps_queues_full() || !overloads_a_sink(given.offered, given.ready, given.channels);
    if (given.keeps_queues_full() || theory.stable == false) {
        return offer_capped_throughput(given, given.offered.output_loads,
                                       given.channels * given.ready, "capacity of the sinks",
                                       theory);
    }
    if (given.has_independent_slots()) {
        theory.attempt([&] {
            offer_stalling_queues(given.offered, {static_cast<int>(given.channels), std::nullopt},
                                  given.ready, theory);
        });
    }
    if (given.uses_credits || given.input_queues > 0) forget_queue_lengths(theory);
    offer_flow_balance(given.subject, given.offered, given.channels, theory);
}

// Flows that share no port wait for nothing but their credits.
void offer_lone_flows(const waiting_switch& given, prediction& theory) {
    const std::vector<double>& loads = given.offered.input_loads;
    const double rate = std::min(1.0, given.credit_rate());
    const bool is_carried =
        rate == 1 || *std::max_element(loads.begin(), loads.end()) < rate - rate_rounding;
    theory.stable = given.keeps_queues_full() || is_carried;
    if (given.keeps_queues_full() || !is_carried)
        return offer_capped_throughput(given, loads, rate, "credits over the round trip", theory);
    offer_flow_balance(given.subject, given.offered, given.channels, theory);
    constexpr unsigned longest_solved_trip = 1024;
    if (!is_bernoulli(given.subject) || given.round_trip > longest_solved_trip) return;
    std::map<double, double> shares;  // Of all cells, by the load of their input.
    for (const double load : loads) {
        if (load > 0) shares[load] += load / (given.offered.mean_load() * given.inputs);
    }
    double wait = 0;
    for (const auto& [load, share] : shares)
        wait += share * wait_for_credits(load, given.places(), given.round_trip);
    for (const char* name : {"delay", "source_wait"})
        theory.offer(name, exact(wait, "credits as servers of one round trip"));
}

// PIM has no memory, so each slot is that of a saturated switch with only the ready outputs.
void offer_stalled_pim(const waiting_switch& given, prediction& theory) {
    constexpr unsigned most_ports = 128;
    const bool is_pim =
        given.subject.is("scheduler", "pim") || given.subject.is("scheduler", "pim-input-first");
    if (!is_pim || given.uses_credits || !given.serves_at_once() || !given.offered.is_uniform() ||
        std::max(given.inputs, given.outputs) > most_ports) {
        return;
    }
    const std::vector<double> chances =
        analytical::batch_distribution(std::vector(given.outputs, given.ready));
    analytical::pim_crossbar crossbar = pim_crossbar_of(given.subject);
    double throughput = 0;
    for (crossbar.outputs = 1; crossbar.outputs < std::ssize(chances); ++crossbar.outputs)
        throughput += chances[crossbar.outputs] * analytical::pim_saturation_throughput(crossbar);
    theory.offer("throughput", exact(throughput, "PIM saturation over the ready outputs"));
}

void offer_any_saturated(const waiting_switch& given, prediction& theory) {
    theory.stable = true;
    offer_stalled_pim(given, theory);
    const double outputs_per_input = 1.0 * given.outputs / given.inputs;
    double most = outputs_per_input * given.channels * given.ready;
    if (given.uses_credits) {
        const double queues = given.input_queues == 0 ? outputs_per_input : given.input_queues;
        most = std::min({most, 1.0, queues * given.credit_rate()});
    }
    theory.offer("throughput", upper_bound(most, "capacity of the sinks and the credits"));
}

void offer_any_lossless(const waiting_switch& given, prediction& theory) {
    if (overloads_a_sink(given.offered, given.ready, given.channels) ||
        overloads_the_credits(given))
        theory.stable = false;
    offer_flow_balance(given.subject, given.offered, given.channels, theory);
    if (theory.stable == false || given.channels > 1 || !is_bernoulli(given.subject)) return;
    const double least = delay_of_stalling_queues(given.offered, given.ready);
    if (least > 0) theory.offer("delay", lower_bound(least, "output-queued switch"));
}

void offer_lossy(const waiting_switch& given, prediction& theory) {
    const scenario& subject = given.subject;
    if (subject.has("buffer") && (!has_speedup(subject) || subject.has("output-buffer")))
        theory.stable = true;
    if (given.input_queues > 0) return;
    offer_symmetry(subject, given.offered, theory);
    if (!given.has_independent_slots()) return;
    offer_stalling_queues(given.offered,
                          {static_cast<int>(given.channels), subject.integer("buffer")},
                          given.ready, theory);
}

bool conserves_work(const waiting_switch& given) {
    if (given.input_queues == 0 && !given.uses_credits) return true;
    return given.inputs_have_one_output && given.channels == 1 && given.serves_at_once() &&
           (!given.uses_credits || given.places() >= given.round_trip);
}

bool has_lone_flows(const waiting_switch& given) {
    return given.uses_credits && given.ready == 1 && given.inputs_have_one_output &&
           given.serves_at_once() &&
           *std::max_element(given.senders.begin(), given.senders.end()) <= 1;
}

void offer_own_oracles(const waiting_switch& given, prediction& theory) {
    if (!given.is_lossless && !given.keeps_queues_full()) return offer_lossy(given, theory);
    if (given.subject.has("frame")) return;  // Its sets of phases may or may not drain.
    if (has_lone_flows(given)) return offer_lone_flows(given, theory);
    if (conserves_work(given)) return offer_work_conserving(given, theory);
    (given.keeps_queues_full() ? offer_any_saturated : offer_any_lossless)(given, theory);
}

}  // namespace

void explain_no_loss(prediction& theory) {
    for (std::vector<metric>* metrics : {&theory.metrics, &theory.if_stable}) {
        for (metric& each : *metrics) {
            if (each.name == "loss") each.expected = exact(0, "backpressure");
        }
    }
}

void predict_under_flow_control(const scenario& subject, prediction& theory, predictor plain) {
    if (!has_backpressure(subject) && !has_stalls(subject)) return plain(subject, theory);
    const waiting_switch given(subject);
    if (has_backpressure(subject) && !subject.has("buffer") && !subject.has("output-buffer")) {
        predict_under_flow_control(scenario(without_backpressure(subject)), theory, plain);
        if (!subject.is("traffic", "saturated") && theory.stable != false)
            theory.offer("source_wait", exact(0, "unlimited buffers"));
    } else if (equals_unlimited_fifo(given) && !has_lone_flows(given)) {
        predict_under_flow_control(scenario(without_backpressure(subject)), theory, plain);
        forget_queue_lengths(theory);
    } else if (is_fifo_switch_in_disguise(given)) {
        predict_fifo(
            scenario(without_backpressure(subject).erase("channels").set("fabric", "fifo")),
            theory);
        forget_queue_lengths(theory);
    } else {
        offer_own_oracles(given, theory);
    }
    if (has_backpressure(subject)) explain_no_loss(theory);
}

}  // namespace crosspoint::tb
