#include "tb/oracles/crossbar_oracles.hpp"

#include <crosspoint/analytical/crossbar.hpp>

#include <algorithm>
#include <cmath>

#include "analytical/crossbar/islip_chain.hpp"
#include "tb/bands/input_queue_models.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/group_oracles.hpp"
#include "tb/oracles/sampled_oracles.hpp"
#include "tb/scenario/speedup.hpp"

namespace crosspoint::tb {
namespace {

// What the approximate models assume.
bool is_uniform_bernoulli(const scenario& subject, const demand& offered) {
    return is_bernoulli(subject) && offered.is_uniform() && !has_speedup(subject);
}

// Whether the switch is stable just when its load is below its saturation throughput.
bool saturation_decides(const scenario& subject, const demand& offered) {
    return is_uniform_bernoulli(subject, offered) && !subject.has("buffer");
}

// At a load equal to it the queues wander without limit, unless no two cells ever meet.
void compare_with_saturation(const scenario& subject, const demand& offered,
                             const oracle& saturation, unsigned queues_per_input,
                             prediction& theory) {
    const double load = offered.mean_load();
    theory.stable = load < saturation.value || subject.count("ports") == 1;
    if (*theory.stable) return;
    theory.offer("throughput", saturation);
    theory.settling_time = settling_time(subject, load / queues_per_input,
                                         (load - saturation.value) / queues_per_input);
}

// What holds for every input-queued switch, once anything more specific has been offered.
void offer_general(const scenario& subject, const demand& offered, prediction& theory) {
    const bool lossless = !subject.has("buffer") && !subject.has("output-buffer");
    const bool bounded =
        subject.has("buffer") && (!has_speedup(subject) || subject.has("output-buffer"));
    if (bounded || is_saturated(subject)) {
        theory.stable = true;
    } else if (lossless) {
        offer_flow_balance(subject, offered, 1, theory);
        offer_output_queued_bound(subject, offered, theory);
    }
}

bool feeds_every_queue(const traffic::pattern& destinations) {
    for (unsigned input = 0; input < destinations.inputs(); ++input) {
        for (unsigned output = 0; output < destinations.outputs(); ++output) {
            if (destinations.share(input, output) == 0) return false;
        }
    }
    return true;
}

bool has_finite_chain(const scenario& subject) {
    return is_bernoulli(subject) && subject.has("buffer") && !has_speedup(subject) &&
           subject.is("model", "best");
}

void offer_whole_chain(decltype(analytical::solve_pim_chain)& solve_chain, const scenario& subject,
                       const demand& offered, prediction& theory) {
    constexpr unsigned most_queues = 64;  // Spares a large switch the matrix of rates.
    const analytical::pim_crossbar crossbar = pim_crossbar_of(subject);
    if (subject.count("ports") * subject.count("outputs") > most_queues) return;
    try {
        const auto chain = solve_chain(crossbar, pair_rates(offered), subject.integer("buffer"));
        for (const auto& [name, value] : {std::pair{"throughput", chain.throughput},
                                          {"delay", chain.delay},
                                          {"loss", chain.loss},
                                          {"queue_mean", chain.queue_mean},
                                          {"queue_variance", chain.queue_variance}}) {
            theory.offer(name, exact(value, "Markov chain of the whole switch", chain.residual));
        }
    } catch (const analytical::too_large&) {
        // The chain is for tiny switches; larger ones have other models, or none.
    }
}

void offer_pim(const scenario& subject, const demand& offered, prediction& theory) {
    const auto saturation = [&] {
        return exact(analytical::pim_saturation_throughput(pim_crossbar_of(subject)),
                     "PIM saturation");
    };
    if (is_saturated(subject)) {
        if (feeds_every_queue(offered.destinations)) theory.offer("throughput", saturation());
    } else if (saturation_decides(subject, offered)) {
        compare_with_saturation(subject, offered, saturation(), subject.count("outputs"), theory);
    } else if (has_finite_chain(subject)) {
        offer_whole_chain(analytical::solve_pim_chain, subject, offered, theory);
    }
    if (is_uniform_bernoulli(subject, offered) && theory.stable != false &&
        !theory.covers("delay")) {
        if (subject.is("model", "best") || subject.count("ports") == subject.count("outputs")) {
            offer_calibrated(pim_approximation(subject.text("model")), subject, theory);
        } else {
            theory.notes.emplace_back("The tagged-queue models need as many outputs as inputs.");
        }
    }
    offer_symmetry(subject, offered, theory);
}

// Under saturation the grant pointers fall out of step, and then never meet again.
void offer_islip(const scenario& subject, const demand& offered, prediction& theory) {
    const double full = std::min(1.0, 1.0 * subject.count("outputs") / subject.count("ports"));
    if (is_saturated(subject) && feeds_every_queue(offered.destinations)) {
        theory.offer("throughput", exact(full, "iSLIP saturation"));
    } else if (saturation_decides(subject, offered) && offered.mean_load() < full) {
        theory.stable = true;
    } else if (has_finite_chain(subject) &&
               *std::max_element(offered.input_loads.begin(), offered.input_loads.end()) <
                   1 - 1e-9) {
        try {
            offer_whole_chain(analytical::solve_islip_chain, subject, offered, theory);
        } catch (const analytical::not_converged&) {
            // The bounds and the approximations still hold.
        }
    }
}

// Each of an input's FIFOs competes only with those for the same outputs.
void offer_head_of_line(const scenario& subject, const demand& offered, unsigned queues,
                        prediction& theory) {
    const bool saturated = is_saturated(subject) && offered.is_uniform();
    if (!saturated && !saturation_decides(subject, offered)) return;
    if (saturated && !subject.is("model", "best")) {
        return offer_calibrated(fifo_saturation_approximation(subject.text("model")), subject,
                                theory);
    }
    const auto inputs = static_cast<int>(subject.count("ports"));
    const auto outputs = static_cast<int>(subject.count("outputs") / queues);
    // A finite switch carries more than the limit, so a load below that needs no chain.
    const double limit = queues * analytical::fifo_saturation_limit(1.0 * inputs / outputs);
    if (!saturated && offered.mean_load() < limit) {
        theory.stable = true;
        return;
    }
    try {
        const auto chain = analytical::solve_fifo_saturation(inputs, outputs);
        const oracle saturation =
            exact(queues * chain.throughput, "head-of-line chain", chain.residual);
        if (saturated) return theory.offer("throughput", saturation);
        compare_with_saturation(subject, offered, saturation, queues, theory);
    } catch (const analytical::too_large&) {
        prediction estimate;
        offer_calibrated(fifo_saturation_approximation("best"), subject, estimate);
        const oracle& saturation = *estimate.metrics.front().expected;
        if (saturated) return theory.offer("throughput", saturation);
        // The estimate decides only well outside its error, or if the outputs are overloaded.
        if (std::abs(offered.mean_load() / saturation.value - 1) > 2.5e-3 ||
            offered.mean_load() >= 1.0 * queues * outputs / inputs) {
            compare_with_saturation(subject, offered, saturation, queues, theory);
        }
    }
}

void offer_fifo_model(const scenario& subject, const demand& offered, prediction& theory) {
    if (!is_uniform_bernoulli(subject, offered) || theory.stable == false) return;
    offer_calibrated(fifo_approximation(subject.text("model")), subject, theory);
}

}  // namespace

bool is_saturated(const scenario& subject) {
    return subject.is("traffic", "saturated") && !has_speedup(subject);
}

void predict_any_crossbar(const scenario& subject, prediction& theory) {
    offer_general(subject, demand_of(subject), theory);
}

void predict_voq(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    if (subject.is("scheduler", "pim") || subject.is("scheduler", "pim-input-first")) {
        offer_pim(subject, offered, theory);
    } else if (subject.is("scheduler", "islip")) {
        offer_islip(subject, offered, theory);
    }
    offer_sampled(subject, theory);
    offer_general(subject, offered, theory);
}

void predict_fifo(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    offer_head_of_line(subject, offered, 1, theory);
    if (subject.is("arbiter", "random")) {
        offer_fifo_model(subject, offered, theory);
        offer_symmetry(subject, offered, theory, 1);
    }
    offer_sampled(subject, theory);
    offer_general(subject, offered, theory);
}

void predict_bifurcated(const scenario& subject, prediction& theory) {
    const demand& offered = demand_of(subject);
    if (subject.is("contention", "free") || subject.count("queues") == 1) {
        offer_head_of_line(subject, offered, subject.count("queues"), theory);
        offer_fifo_model(subject, offered, theory);
    }
    offer_symmetry(subject, offered, theory, subject.count("queues"));
    offer_sampled(subject, theory);
    offer_general(subject, offered, theory);
}

}  // namespace crosspoint::tb
