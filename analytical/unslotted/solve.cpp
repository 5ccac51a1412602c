// Joins a model of contention to the inputs' queues. The unknowns are the inputs' idle times: they
// fix what a head finds, that fixes each queue's service time, and the queues give new idle times.

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/unslotted.hpp>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <limits>
#include <stdexcept>

#include "analytical/markov/fixed_point.hpp"
#include "analytical/unslotted/contention.hpp"
#include "analytical/unslotted/input_queue.hpp"
#include "analytical/unslotted/switch_chain.hpp"

namespace crosspoint::analytical {
namespace unslotted {
namespace {

// Operations for one solution of the network: saturation needs just one, a fixed point many.
constexpr double most_work_once = 1e9;
constexpr double most_work_repeated = 5e7;

// Acceleration can cycle where the map bends sharply, as when an output saturates. Plain steps are
// slow but sure, since the map is monotone, so each failed attempt starts again after more of them.
double settle_monotone(const vector_map& map, std::vector<double> point) {
    constexpr int most_plain_steps = 5000;
    for (int plain_steps = 4;; plain_steps *= 2) {
        try {
            return solve_fixed_point(map, point, {.most_steps = 40, .lower = 0, .upper = 1})
                .residual;
        } catch (const not_converged&) {
            if (plain_steps > most_plain_steps) throw;
        }
        for (int done = 0; done < plain_steps; ++done) point = map(point);
    }
}

class coupled_inputs {
public:
    coupled_inputs(const layout& fabric, unslotted_model wanted, double most_work)
        : model(wanted), fabric_(&fabric) {
        if (model == unslotted_model::whole_chain)
            throw std::invalid_argument("unslotted switch: whole_chain needs finite buffers");
        if (model == unslotted_model::best) model = unslotted_model::closed_network;
        if (model == unslotted_model::paper) {
            contention_ = virtual_queues(fabric);
        } else if (model == unslotted_model::closed_network && fabric.has_equal_rows()) {
            contention_ = shared_routing_network(fabric);
        } else if (model == unslotted_model::closed_network &&
                   any_routing_work(fabric) <= most_work) {
            contention_ = any_routing_network(fabric);
        } else {
            model = unslotted_model::finite_sources;
            contention_ = finite_source_queues(fabric);
        }
        for (std::size_t input = 0; input < fabric.inputs.size(); ++input)
            transfer_.push_back(fabric.demand(input));
    }

    // With unlimited buffers an input carries its rate, which may be infinite, or never idles.
    void settle_unlimited(const std::vector<double>& rates) {
        settle(rates, [&] {
            std::vector<pace> paces;
            for (std::size_t input = 0; input < rates.size(); ++input)
                paces.push_back(unlimited_pace(rates[input], heads[input].total[1]));
            return paces;
        });
    }

    // Leaves `queues` solved, for the fabric's own arrivals and buffer.
    void settle_queues() {
        const std::vector<double> rates = mean_rates(fabric_->inputs);
        if (!fabric_->buffer) {
            settle_unlimited(rates);
            solve_queues();
            return;
        }
        settle(rates, [&] {
            solve_queues();
            std::vector<pace> paces;
            for (const auto& queue : queues)
                paces.push_back({queue.empty, queue.metrics.throughput});
            return paces;
        });
    }

    unslotted_model model;
    std::vector<head_time> heads;
    std::vector<queue_solution> queues;
    double residual = 0;

private:
    static pace unlimited_pace(double rate, double head_time) {
        return rate * head_time >= 1 ? pace{} : pace{1 - rate * head_time, rate};
    }

    // Iterates on transfer / (transfer + idle) per packet, which lies in [0, 1] on any time scale.
    void settle(const std::vector<double>& rates,
                const std::function<std::vector<pace>()>& respond) {
        const auto activities = [&](const std::vector<pace>& paces) {
            std::vector<double> result;
            for (std::size_t input = 0; input < paces.size(); ++input) {
                const double busy = paces[input].active * transfer_[input];
                result.push_back(busy / (busy + paces[input].idle));
            }
            return result;
        };
        const auto map = [&](const std::vector<double>& activity) {
            std::vector<pace> paces;
            for (std::size_t input = 0; input < activity.size(); ++input) {
                const double active = std::clamp(activity[input], 0.0, 1.0);
                paces.push_back({transfer_[input] * (1 - active), active});
            }
            find_heads(contention_(paces, budget_));
            return activities(respond());
        };
        std::vector<pace> unblocked;
        for (std::size_t input = 0; input < rates.size(); ++input)
            unblocked.push_back(unlimited_pace(rates[input], transfer_[input]));
        residual = settle_monotone(map, activities(unblocked));
    }

    void find_heads(const std::vector<head_view>& views) {
        heads.clear();
        for (std::size_t input = 0; input < views.size(); ++input) {
            const bool repeats = input > 0 && views[input] == views[input - 1];
            heads.push_back(repeats ? heads.back()
                                    : head_time(views[input], fabric_->planes, fabric_->order));
            budget_.spend((repeats ? 30 : 300) * static_cast<double>(heads.back().phases() + 20));
        }
    }

    void solve_queues() {
        const auto alike = group_alike(heads.size(), [&](std::size_t a, std::size_t b) {
            const raw_moments& moments = heads[a].total;
            return fabric_->inputs[a] == fabric_->inputs[b] &&
                   std::equal(moments.begin(), moments.end(), heads[b].total.begin(), nearly_equal);
        });
        const double repeats =
            static_cast<double>(alike.size()) * (fabric_->buffer ? usual_steps : 1);
        queues.resize(heads.size());
        for (const auto& group : alike) {
            const queue_solution queue = solve_queue(group.front(), repeats);
            budget_.spend(queue.operations);
            for (const std::size_t input : group) queues[input] = queue;
        }
    }

    [[nodiscard]] queue_solution solve_queue(std::size_t input, double repeats) const {
        const packet_arrivals& arrivals = fabric_->inputs[input];
        const head_time& head = heads[input];
        const auto buffer = fabric_->buffer;
        const bool is_poisson = arrivals.bursts.empty() && arrivals.poisson_rate > 0;
        queue_solution queue = buffer && is_poisson && model == unslotted_model::paper
                                   ? diffusion_queue(arrivals.poisson_rate, head.total, *buffer)
                                   : exact_queue(arrivals, head, buffer, repeats);
        queue.metrics.blocking_delay = head.blocking[1];
        queue.metrics.blocking_second_moment = head.blocking[2];
        return queue;
    }

    const layout* fabric_;
    contention contention_;
    std::vector<double> transfer_;
    work_budget budget_;
};

unslotted_throughput carry(const layout& fabric, unslotted_model model,
                           const std::vector<double>& rates, double most_work) {
    coupled_inputs coupled(fabric, model, most_work);
    coupled.settle_unlimited(rates);
    unslotted_throughput result{.inputs = {}, .model = coupled.model};
    std::vector<unslotted_metrics> ports;
    for (std::size_t input = 0; input < rates.size(); ++input) {
        const head_time& head = coupled.heads[input];
        result.inputs.push_back(std::min(rates[input], 1 / head.total[1]));
        if (!is_stable(rates[input], head.total)) ++result.saturated_inputs;
        ports.push_back({.throughput = result.inputs.back(), .blocking_delay = head.blocking[1]});
    }
    const unslotted_metrics all = pool(ports, result.inputs);
    result.mean = all.throughput;
    result.blocking_delay = all.blocking_delay;
    // Round robin has no product form, unless it does not matter which input is served.
    const bool has_product_form =
        fabric.order != output_order::round_robin || fabric.has_equal_rows();
    const bool is_network = coupled.model == unslotted_model::closed_network && has_product_form;
    const bool is_free = coupled.model != unslotted_model::paper && !fabric.can_block();
    result.exact = is_free || (is_network && result.saturated_inputs == rates.size());
    return result;
}

}  // namespace
}  // namespace unslotted

using namespace unslotted;

unslotted_solution solve_unslotted(const unslotted_switch& fabric, unslotted_model model) {
    const layout checked(fabric);
    if (model == unslotted_model::whole_chain) return solve_switch_chain(checked);
    if (model == unslotted_model::best && checked.buffer && checked.can_block()) {
        try {
            return solve_switch_chain(checked);
        } catch (const too_large&) {
            model = unslotted_model::closed_network;
        }
    }
    coupled_inputs coupled(checked, model, most_work_repeated);
    coupled.settle_queues();
    unslotted_solution solution{{}, {}, coupled.model};
    for (const auto& queue : coupled.queues) solution.inputs.push_back(queue.metrics);
    solution.overall = pool(solution.inputs, mean_rates(checked.inputs));
    // With room for the head alone, an input idles for an exponential time: the network is the
    // switch.
    const bool is_network = coupled.model == unslotted_model::closed_network &&
                            checked.buffer == 1U && !checked.has_bursts() &&
                            checked.order == output_order::first_blocked;
    solution.exact = is_network || (model != unslotted_model::paper && !checked.can_block());
    solution.residual = coupled.residual;
    return solution;
}

unslotted_throughput solve_unslotted_saturation(const unslotted_switch& fabric,
                                                unslotted_model model) {
    const std::vector endless(fabric.inputs.size(), std::numeric_limits<double>::infinity());
    return carry(layout(fabric), model, endless, most_work_once);
}

unslotted_throughput solve_unslotted_throughput(const unslotted_switch& fabric,
                                                unslotted_model model) {
    return carry(layout(fabric), model, mean_rates(fabric.inputs), most_work_repeated);
}

double unslotted_headroom(const unslotted_switch& fabric, unslotted_model model) {
    const layout checked(fabric);
    const std::vector<double> rates = mean_rates(checked.inputs);
    double too_much = std::numeric_limits<double>::infinity();
    for (std::size_t input = 0; input < rates.size(); ++input)
        if (rates[input] > 0)
            too_much = std::min(too_much, 1 / (rates[input] * checked.demand(input)));

    if (std::isinf(too_much)) return too_much;

    coupled_inputs coupled(checked, model, most_work_repeated);
    const auto overload = [&](double factor) {
        std::vector<double> scaled = rates;
        for (double& rate : scaled) rate *= factor;
        coupled.settle_unlimited(scaled);
        double busiest = 0;
        for (std::size_t input = 0; input < rates.size(); ++input)
            busiest = std::max(busiest, scaled[input] * coupled.heads[input].total[1]);
        return busiest - 1;
    };
    const double at_most = overload(too_much);
    if (at_most <= 0) return too_much;
    std::uintmax_t steps = 100;
    return boost::math::tools::toms748_solve(overload, 0.0, too_much, -1.0, at_most,
                                             boost::math::tools::eps_tolerance<double>(24), steps)
        .first;
}

}  // namespace crosspoint::analytical
