#include "tb/oracles/unslotted_bounds.hpp"

#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/rtl_models/packet.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytical/unslotted/input_queue.hpp"
#include "analytical/unslotted/layout.hpp"
#include "tb/bands/unslotted_terms.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

using analytical::unslotted::layout;
using analytical::unslotted::raw_moments;

// Queues with Poisson arrivals that do not affect each other.
struct separate_queues {
    void add(double rate, const raw_moments& service) {
        rates.push_back(rate);
        stable = stable && analytical::unslotted::is_stable(rate, service);
        if (stable)
            solved.push_back(analytical::unslotted::unlimited_poisson_queue(rate, service).metrics);
    }
    [[nodiscard]] analytical::unslotted_metrics pooled() const {
        return analytical::unslotted::pool(solved, rates);
    }

    bool stable = true;
    std::vector<double> rates;
    std::vector<analytical::unslotted_metrics> solved;
};

class any_lengths {
public:
    any_lengths(const scenario& subject, const analytical::unslotted_switch& fabric,
                const traffic::packet_lengths& lengths)
        : subject_(subject),
          fabric_(fabric),
          offered_(demand_of(subject)),
          length_{1, 1, lengths.moment(2), lengths.moment(3)},
          can_block_(fabric_.can_block() || subject.has("output-buffer")) {}

    void offer_saturated(bool has_fixed_length, prediction& theory) const {
        const auto inputs = static_cast<double>(fabric_.inputs.size());
        const double alone = unblocked_throughput(fabric_);
        if (!can_block_) {
            // Equal lengths leave no noise to hide their rounding to whole ticks.
            const double rounded =
                has_fixed_length ? unblocked_throughput(in_whole_ticks()) : alone;
            const char* const model = "inputs that never block";
            const interval either{std::min(alone, rounded), std::max(alone, rounded)};
            return theory.offer("throughput", rounded == alone ? exact(alone, model)
                                                               : approximate(alone, model, either));
        }
        if (has_fixed_length) offer_slotted_saturation(theory);
        const double outputs =
            std::accumulate(fabric_.line_rates.begin(), fabric_.line_rates.end(), 0.0) *
            output_capacity() / inputs;
        theory.offer("throughput", upper_bound(std::min(alone, outputs), "capacity of the ports"));
    }

    void offer_lossless(prediction& theory) const {
        const separate_queues inputs = unblocked_inputs();
        if (!inputs.stable || overloads_an_output()) theory.stable = false;
        if (theory.stable == false) return;
        if (!can_block_) theory.stable = true;
        std::vector<metric>& balance = theory.stable == true ? theory.metrics : theory.if_stable;
        offer(balance, "throughput", exact(offered_.mean_load(), "flow balance"));
        offer(balance, "loss", exact(0, "unlimited buffers"));
        if (fabric_.has_bursts() || offered_.mean_load() == 0) return;

        if (!can_block_) {
            for (const auto& [name, value] : modelled_values(fabric_, inputs.pooled()))
                theory.offer(name, exact(value, "M/G/1 inputs"));
        }
        offer_delay_bounds(inputs.pooled().delay, theory);
    }

private:
    static double unblocked_throughput(const layout& fabric) {
        double sum = 0;
        for (std::size_t input = 0; input < fabric.inputs.size(); ++input)
            sum += 1 / fabric.demand(input);
        return sum / static_cast<double>(fabric.inputs.size());
    }

    [[nodiscard]] layout in_whole_ticks() const {
        layout rounded = fabric_;
        const double scale = rtl::ticks_per_transfer / rounded.speedup;
        for (double& rate : rounded.line_rates) rate = scale / std::round(scale / rate);
        return rounded;
    }

    // Over its line rate.
    [[nodiscard]] double output_capacity() const {
        return subject_.has("output-buffer") ? 1 : fabric_.planes * fabric_.speedup;
    }

    [[nodiscard]] bool overloads_an_output() const {
        for (unsigned output = 0; output < fabric_.outputs; ++output) {
            const double capacity = output_capacity() * fabric_.line_rates[output];
            if (!analytical::unslotted::is_stable(offered_.output_loads[output], {1, 1 / capacity}))
                return true;
        }
        return false;
    }

    void add_transfer(raw_moments& sum, double share, double rate) const {
        for (std::size_t order = 0; order < sum.size(); ++order)
            sum[order] += share * length_[order] / std::pow(rate, order);
    }

    [[nodiscard]] separate_queues unblocked_inputs() const {
        separate_queues inputs;
        for (std::size_t input = 0; input < fabric_.inputs.size(); ++input) {
            raw_moments transfer{};
            for (unsigned output = 0; output < fabric_.outputs; ++output)
                add_transfer(transfer, fabric_.routing[input][output],
                             fabric_.transfer_rate(output));
            inputs.add(offered_.input_loads[input], transfer);
        }
        return inputs;
    }

    // Blocking only lengthens an input's services. And a line takes its packets without regard to
    // their lengths, so it cannot send them sooner than if they queued at the output.
    void offer_delay_bounds(double unblocked_delay, prediction& theory) const {
        separate_queues lines;
        for (unsigned output = 0; output < fabric_.outputs; ++output) {
            raw_moments sending{};
            add_transfer(sending, 1, fabric_.line_rates[output]);
            lines.add(offered_.output_loads[output], sending);
        }
        oracle bound = lower_bound(unblocked_delay, "inputs that never block");
        if (lines.stable) {
            const oracle ideal = lower_bound(lines.pooled().delay, "output-queued switch");
            if (fabric_.planes > 1 || fabric_.speedup > 1) {
                theory.offer("total_delay", ideal);
            } else if (ideal.value > bound.value) {
                bound = ideal;
            }
        }
        theory.offer("delay", bound);
    }

    // Equal packets that start together stay in step, which is the slotted FIFO switch.
    void offer_slotted_saturation(prediction& theory) const {
        if (fabric_.planes > 1 || subject_.has("output-buffer") ||
            fabric_.alike_outputs().size() > 1)
            return;
        try {
            const auto chain = analytical::solve_fifo_saturation(
                static_cast<int>(fabric_.inputs.size()), static_cast<int>(fabric_.outputs));
            theory.offer("throughput", exact(chain.throughput * fabric_.transfer_rate(0),
                                             "head-of-line chain", chain.residual));
        } catch (const analytical::too_large&) {
            // The bound remains.
        }
    }

    const scenario& subject_;
    layout fabric_;
    const demand& offered_;
    raw_moments length_;
    bool can_block_;
};

}  // namespace

void offer_for_any_lengths(const scenario& subject, const analytical::unslotted_switch& fabric,
                           const traffic::packet_lengths& lengths, prediction& theory) {
    const any_lengths oracles(subject, fabric, lengths);
    if (subject.is("traffic", "saturated")) {
        oracles.offer_saturated(lengths.is_fixed(), theory);
    } else if (!fabric.buffer) {
        oracles.offer_lossless(theory);
    }
}

}  // namespace crosspoint::tb
