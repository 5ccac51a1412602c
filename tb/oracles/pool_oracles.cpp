#include "tb/oracles/pool_oracles.hpp"

#include <algorithm>
#include <cmath>

#include "analytical/backlog/distributions.hpp"
#include "analytical/pool/pool.hpp"
#include "tb/bands/pool_models.hpp"
#include "tb/oracles/equivalent.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/switch_samples.hpp"
#include "tb/scenario/classes.hpp"
#include "tb/scenario/flow_control.hpp"
#include "tb/scenario/pool.hpp"

namespace crosspoint::tb {
namespace {

using analytical::pool_policy;
using analytical::shared_pool;

// The limit of the `output` switch that this one is equal to, because its pool never decides.
std::optional<std::string> equal_output_buffer(const scenario& subject) {
    const auto pool = pool_of<shared_pool>(subject);
    const auto as_text = [](std::optional<std::int64_t> cells) {
        return cells ? std::to_string(*cells) : "unlimited";
    };
    if (!subject.has("buffer")) return as_text(pool.queue_limit);
    const std::int64_t queues = std::int64_t{subject.count("outputs")} * class_count(subject);
    if (pool.cells == 0) return "0";
    if (queues == 1 && pool.policy != pool_policy::dynamic)
        return as_text(std::min(pool.cells, pool.queue_limit.value_or(pool.cells)));
    if (!pool.queue_limit) return std::nullopt;
    const std::int64_t least_free = pool.cells - queues * *pool.queue_limit + 1;
    const bool is_below_threshold =
        pool.policy != pool_policy::dynamic ||
        static_cast<double>(*pool.queue_limit - 1) < pool.alpha * static_cast<double>(least_free);
    if (least_free > 0 && is_below_threshold) return as_text(pool.queue_limit);
    return std::nullopt;
}

prediction predict_as_output(const scenario& subject, const std::string& buffer) {
    return predict_for(without(subject.written(), {"sharing", "alpha", "queue-limit"})
                           .set("fabric", "output")
                           .set("buffer", buffer));
}

// Even without its limits, and with a place for every copy, the pool would all but never overflow.
bool is_never_full(const scenario& subject) {
    const std::optional<double> length = modelled_packet_length(subject);
    if (!length || has_stalls(subject)) return false;
    auto pool = pool_of<shared_pool>(subject);
    pool.queue_limit.reset();
    analytical::rate_matrix rates;
    for (std::vector<double>& row : rates_of(subject)) {
        for (double& rate : row) rate /= fanout_of(subject);
        rates.insert(rates.end(), std::min(fanout_of(subject), 64U), row);
    }
    return fanout_of(subject) <= 64 && pool_loss(pool, rates, *length) < negligible_pool_loss;
}

// The output queues' loss is not the pool's, unless their limit makes it far greater.
void predict_as_never_full(const scenario& subject, prediction& theory) {
    theory = predict_as_output(subject, subject.has("queue-limit")
                                            ? std::to_string(subject.count("queue-limit"))
                                            : "unlimited");
    if (has_backpressure(subject)) return;
    const auto is_too_small = [](const metric& each) {
        return each.name == "loss" && each.expected &&
               each.expected->value < 1e6 * negligible_pool_loss;
    };
    std::erase_if(theory.metrics, is_too_small);
    std::erase_if(theory.if_stable, is_too_small);
    for (breakdown& table : theory.breakdowns) {
        for (breakdown::row& row : table.rows) std::erase_if(row.metrics, is_too_small);
    }
    theory.notes.emplace_back(
        "The pool is so large that it all but never fills, so the oracles are those of `output`.");
}

void offer_pool_chain(const scenario& subject, const analytical::pool_result& solved,
                      prediction& theory) {
    const auto known = [&](double value) {
        return exact(value, "chain of the shared buffer", solved.residual);
    };
    breakdown outputs{"outputs"};
    std::vector<double> lengths(solved.outputs.front().queue_distribution.size());
    for (const analytical::pool_output& own : solved.outputs) {
        const double carried = own.offered - own.lost;
        breakdown::row row{{{"output", outputs.rows.size()}}, {}};
        offer(row.metrics, "throughput", known(carried));
        if (own.waited && carried > 0) offer(row.metrics, "delay", known(*own.waited / carried));
        if (own.offered > 0) offer(row.metrics, "loss", known(own.lost / own.offered));
        outputs.rows.push_back(std::move(row));
        for (std::size_t length = 0; length < lengths.size(); ++length)
            lengths[length] += own.queue_distribution[length] / subject.count("outputs");
    }
    for (const auto& [name, value] : pool_metrics(subject, solved))
        theory.offer(name, known(value));
    const double mean = analytical::mean_of(lengths);
    double variance = 0;
    for (std::size_t length = 0; length < lengths.size(); ++length)
        variance += lengths[length] * std::pow(static_cast<double>(length) - mean, 2);
    theory.offer("queue_variance", known(variance < 1e-10 * mean ? 0 : variance));
    theory.distributions["queue"] = {1, std::move(lengths)};
    theory.breakdowns.push_back(std::move(outputs));
}

void note_threshold_limit(const scenario& subject, prediction& theory) {
    const std::vector<double>& loads = demand_of(subject).output_loads;
    const auto overloaded = std::count_if(loads.begin(), loads.end(), [&](double load) {
        return load > output_ready_of(subject) + 1e-9;
    });
    if (!subject.has("alpha") || overloaded == 0) return;
    theory.figures["threshold_limit"] = analytical::dynamic_threshold_limit(
        pool_of<shared_pool>(subject), static_cast<unsigned>(overloaded));
}

// Off the grids and away from the samples, the values are shown without a band.
void offer_pool_approximation(const scenario& subject, prediction& theory) {
    if (const calibrated_model* grid = pool_grid_for(subject)) {
        offer_calibrated(*grid, subject, theory);
    } else {
        theory.attempt([&] {
            for (const auto& [name, value] : approximate_pool_metrics(subject))
                theory.offer(name, approximate(value, pool_model_title));
        });
    }
    offer_switch_samples(subject, theory);
}

void predict_plain_pool(const scenario& subject, prediction& theory) {
    note_threshold_limit(subject, theory);
    const auto pool = pool_of<shared_pool>(subject);
    const analytical::rate_matrix rates = rates_of(subject);
    const double ready = output_ready_of(subject);
    if (has_independent_slots(subject) && pool_chain_fits(pool, rates, ready)) {
        try {
            offer_pool_chain(subject, solve_pool_chain(pool, rates, ready), theory);
        } catch (const analytical::not_converged&) {
            theory.notes.emplace_back("The exact chain mixes too slowly, and was given up.");
        }
    }
    if (theory.covers("delay") || has_stalls(subject) || !modelled_packet_length(subject)) return;
    if (!theory.covers("loss") && is_never_full(subject)) predict_as_never_full(subject, theory);
    offer_pool_approximation(subject, theory);
}

}  // namespace

void predict_shared(const scenario& subject, prediction& theory) {
    // The `output` switch takes no more periodic sources than a frame has slots.
    if (subject.has("frame") && subject.count("ports") > subject.count("frame")) return;
    if (const std::optional<std::string> buffer = equal_output_buffer(subject)) {
        theory = predict_as_output(subject, *buffer);
        return;
    }
    if (!has_backpressure(subject)) theory.stable = true;
    offer_symmetry(subject, demand_of(subject), theory);
    if (!has_classes(subject) && fanout_of(subject) == 1 && !has_backpressure(subject))
        return predict_plain_pool(subject, theory);
    if (is_never_full(subject)) return predict_as_never_full(subject, theory);
    if (!has_backpressure(subject) || subject.is("traffic", "saturated")) return;

    // A switch that loses nothing carries what unlimited queues do, if it keeps up, but no sooner.
    const prediction ideal = predict_as_output(subject, "unlimited");
    if (ideal.stable == false) theory.stable = false;
    if (ideal.stable != true || subject.has("frame")) return;
    theory.if_stable = ideal.metrics;
    keep_only(theory.if_stable, {"throughput", "loss"});
    if (ideal.covers("delay")) {
        const oracle& delay = *find_metric(ideal.metrics, "delay")->expected;
        if (delay.kind == oracle_kind::exact)
            theory.offer("delay", lower_bound(delay.value, "unlimited output queues"));
    }
}

}  // namespace crosspoint::tb
