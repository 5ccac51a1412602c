#include "tb/oracles/unslotted_oracles.hpp"

#include <algorithm>
#include <cmath>

#include "analytical/unslotted/layout.hpp"
#include "tb/bands/unslotted_models.hpp"
#include "tb/bands/unslotted_terms.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/input_order_oracles.hpp"
#include "tb/oracles/sampled_oracles.hpp"
#include "tb/oracles/unslotted_bounds.hpp"
#include "tb/sources/packet_traffic.hpp"

namespace crosspoint::tb {
namespace {

using analytical::unslotted_model;
using analytical::unslotted_switch;

// How far the approximate headroom must lie from 1 to decide stability.
constexpr double headroom_margin = 1.1;

// The variance of the count in a long window, over its mean.
double dispersion(const analytical::packet_arrivals& arrivals) {
    double excess = 0;
    for (const auto& [rate, on_to_off, off_to_on] : arrivals.bursts)
        excess += 2 * rate * rate * on_to_off * off_to_on / std::pow(on_to_off + off_to_on, 3);
    return excess > 0 ? 1 + excess / arrivals.mean_rate() : 1;
}

// The oracles for exponential lengths and unlimited output buffers.
class exponential_oracles {
public:
    exponential_oracles(const scenario& subject, const unslotted_switch& fabric, prediction& theory)
        : subject_(subject),
          fabric_(fabric),
          theory_(theory),
          model_(subject.is("model", "paper") ? unslotted_model::paper : unslotted_model::best) {}

    void offer_saturation() {
        const auto solved = solve_unslotted_saturation(fabric_, model_);
        const auto truth =
            model_ == unslotted_model::paper ? solve_unslotted_saturation(fabric_) : solved;
        const std::string title = title_of(solved.model);
        const auto offer_one = [&](const char* name, double value, double true_value) {
            if (solved.exact) return theory_.offer(name, exact(value, title));
            // Where the truth is known, the paper's error needs no measuring.
            const interval up_to_truth{std::min(value, true_value), std::max(value, true_value)};
            theory_.offer(
                name, approximate(value, title,
                                  truth.exact ? up_to_truth
                                              : unslotted_band(subject_, {}).around(name, value)));
        };
        offer_one("throughput", solved.mean, truth.mean);
        if (subject_.is("traffic", "saturated"))
            offer_one("blocking_delay", solved.blocking_delay, truth.blocking_delay);
        std::vector<named> rows;
        for (const double carried : solved.inputs) rows.push_back({{"throughput", carried}});
        offer_inputs(rows, solved.exact, title);
    }

    void offer_queues() {
        const headroom room = headroom_of(fabric_);
        const double load = demand_of(subject_).mean_load();
        if (std::isfinite(room.factor)) theory_.figures["max_load"] = load * max_factor(room);
        if (!fabric_.buffer) decide_stability(room);
        if (theory_.stable == false || (!fabric_.buffer && room.factor <= 1))
            return offer_overload(room);
        try {
            offer_solution(solve_unslotted(fabric_, model_), room);
        } catch (const analytical::unstable& problem) {
            theory_.notes.push_back(
                std::string("The model saturates before the switch does, so it has no delay: ") +
                problem.what());
        }
    }

private:
    using named = std::map<std::string, double>;

    [[nodiscard]] double max_factor(headroom room) const {
        return model_ == unslotted_model::paper ? headroom_of(fabric_, model_).factor : room.factor;
    }

    void decide_stability(headroom room) {
        const double margin = room.exact ? 1 + 1e-9 : headroom_margin;
        if (room.factor > margin) theory_.stable = true;
        if (room.factor < (room.exact ? margin : 1 / margin)) theory_.stable = false;
    }

    void offer_overload(headroom room) {
        const auto carried = solve_unslotted_throughput(fabric_);
        for (std::size_t input = 0; input < fabric_.inputs.size(); ++input) {
            const double rate = fabric_.inputs[input].mean_rate();
            const double drift = rate - carried.inputs[input];
            if (drift <= 0 && !(room.exact && rate > 0)) continue;
            theory_.settling_time =
                std::max(theory_.settling_time,
                         settling_time(subject_, rate * dispersion(fabric_.inputs[input]), drift));
        }
        if (theory_.stable != false) {
            theory_.notes.emplace_back(
                "The load is just beyond the model's approximate capacity, so it has no delay.");
        } else if (carried.saturated_inputs == fabric_.inputs.size()) {
            offer_saturation();
        } else {
            const auto solved = solve_unslotted_throughput(fabric_, model_);
            theory_.offer("throughput", solved.exact
                                            ? exact(solved.mean, title_of(solved.model))
                                            : approximate(solved.mean, title_of(solved.model)));
        }
    }

    void offer_solution(const analytical::unslotted_solution& solved, headroom room) {
        const std::string title = title_of(solved.model);
        const unslotted_band band(subject_, 1 / room.factor);
        for (const auto& [name, value] : modelled_values(fabric_, solved.overall)) {
            theory_.offer(name, solved.exact ? exact(value, title, solved.residual)
                                             : approximate(value, title, band.around(name, value),
                                                           solved.residual));
        }
        std::vector<named> rows;
        for (const auto& input : solved.inputs) {
            std::erase_if(rows.emplace_back(modelled_values(fabric_, input)), [](const auto& each) {
                return each.first != "throughput" && each.first != "delay" && each.first != "loss";
            });
        }
        offer_inputs(rows, solved.exact, title);
    }

    // Approximate rows check nothing, and for inputs that are alike would only repeat the total.
    void offer_inputs(const std::vector<named>& rows, bool is_exact, const std::string& title) {
        if (!is_exact &&
            std::adjacent_find(rows.begin(), rows.end(), std::not_equal_to{}) == rows.end())
            return;
        breakdown& table = theory_.breakdowns.emplace_back(breakdown{"inputs"});
        for (const named& values : rows) {
            const auto port = static_cast<std::int64_t>(table.rows.size());
            table.rows.push_back({{{"input", port}}, {}});
            for (const auto& [name, value] : values)
                offer(table.rows.back().metrics, name,
                      is_exact ? exact(value, title) : approximate(value, title));
        }
    }

    const scenario& subject_;
    const unslotted_switch& fabric_;
    prediction& theory_;
    unslotted_model model_;
};

void compare_with_output_queueing(const unslotted_switch& fabric, prediction& theory) {
    try {
        const analytical::unslotted_metrics ideal = solve_output_queued_packets(fabric).overall;
        theory.figures["output_queued_delay"] = ideal.delay;
        if (fabric.buffer) theory.figures["output_queued_loss"] = ideal.loss;
    } catch (const analytical::solver_error&) {
        // An overloaded or very large comparison is left out; it checks nothing.
    }
}

}  // namespace

void predict_unslotted(const scenario& subject, prediction& theory) {
    const unslotted_switch fabric = unslotted_switch_of(subject);
    const traffic::packet_lengths lengths = lengths_of(subject);
    const bool saturated = subject.is("traffic", "saturated");
    if (saturated || fabric.buffer) theory.stable = true;

    if (lengths.is_exponential()) {
        offer_symmetry(subject, demand_of(subject), theory, 1);
        if (!saturated) compare_with_output_queueing(fabric, theory);
    }
    if (lengths.is_exponential() && !subject.has("output-buffer")) {
        exponential_oracles oracles(subject, fabric, theory);
        theory.attempt([&] { saturated ? oracles.offer_saturation() : oracles.offer_queues(); });
    }
    if (analytical::unslotted::layout(fabric).can_block() || fabric.buffer)
        offer_sampled(subject, theory);
    offer_for_any_lengths(subject, fabric, lengths, theory);
    adapt_to_input_order(subject, theory);
}

}  // namespace crosspoint::tb
