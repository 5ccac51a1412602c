#include "analytical/unslotted/switch_chain.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "analytical/markov/gth.hpp"
#include "analytical/unslotted/switch_states.hpp"

namespace crosspoint::analytical::unslotted {
namespace {

constexpr std::size_t most_chain_states = 50'000;
constexpr double most_work = 1e9;  // Multiplications, for either method.

std::optional<stationary_distribution> eliminate(const switch_states& chain, double work) {
    std::size_t below = 0;
    std::size_t above = 0;
    for (const auto& [from, to, rate] : chain.transitions) {
        std::size_t& side = from > to ? below : above;
        side = std::max<std::size_t>(side, std::max(from, to) - std::min(from, to));
    }
    if (static_cast<double>(chain.count * below * above) > work) return std::nullopt;
    banded_matrix rates(chain.count, below, above);
    for (const auto& [from, to, rate] : chain.transitions) rates(from, to) += rate;
    return gth(rates);
}

// Gauss–Seidel, which like elimination never subtracts and so keeps rare losses accurate.
class relaxation {
public:
    explicit relaxation(const switch_states& chain)
        : inflows_(chain.transitions), first_(chain.count + 1), outflow_(chain.count) {
        std::stable_sort(inflows_.begin(), inflows_.end(),
                         [](const auto& a, const auto& b) { return a.to < b.to; });
        for (const auto& [from, to, rate] : inflows_) {
            outflow_[from] += rate;
            ++first_[to + 1];
        }
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
    }

    [[nodiscard]] stationary_distribution solve() const {
        constexpr int sweeps_per_check = 20;
        const auto work_per_check = static_cast<double>(sweeps_per_check * inflows_.size());
        std::vector<double> now(outflow_.size(), 1);
        double change = 1;
        for (int checks = 0; checks * work_per_check < most_work; ++checks) {
            const std::vector<double> before = now;
            for (int done = 0; done < sweeps_per_check; ++done) sweep(now);
            const double total = std::accumulate(now.begin(), now.end(), 0.0);
            for (double& probability : now) probability /= total;
            // Changes shrink geometrically, so the error is the sum of those still to come.
            const double last = std::exchange(change, largest_change(before, now));
            if (change < 1e-14 || (checks > 1 && change < 1e-9 * (1 - change / last)))
                return {now, imbalance(now)};
        }
        throw too_large(fmt::format(
            "the whole switch's chain of {} states does not settle within {:.0e} operations",
            outflow_.size(), most_work));
    }

private:
    [[nodiscard]] double inflow(const std::vector<double>& probability, std::size_t state) const {
        double flow = 0;
        for (std::size_t index = first_[state]; index < first_[state + 1]; ++index)
            flow += probability[inflows_[index].from] * inflows_[index].rate;
        return flow;
    }

    void sweep(std::vector<double>& probability) const {
        for (std::size_t state = 0; state < probability.size(); ++state)
            probability[state] = inflow(probability, state) / outflow_[state];
    }

    // Relative, except for probabilities too small to matter.
    static double largest_change(const std::vector<double>& before,
                                 const std::vector<double>& now) {
        double change = 0;
        for (std::size_t state = 0; state < now.size(); ++state)
            change = std::max(change, std::abs(now[state] - before[state]) / (now[state] + 1e-200));
        return change;
    }

    [[nodiscard]] double imbalance(const std::vector<double>& probability) const {
        double worst = 0;
        for (std::size_t state = 0; state < probability.size(); ++state) {
            worst = std::max(
                worst, std::abs(inflow(probability, state) - probability[state] * outflow_[state]));
        }
        return worst;
    }

    std::vector<transition> inflows_;
    std::vector<std::size_t> first_;
    std::vector<double> outflow_;
};

stationary_distribution solve_chain(const switch_states& chain, bool is_stiff) {
    // Slow bursts would make an iteration look settled long before it is.
    if (auto direct = eliminate(chain, is_stiff ? most_work : most_work / 20)) return *direct;
    if (!is_stiff) return relaxation(chain).solve();
    throw too_large(fmt::format(
        "the whole switch's chain of {} states with bursts needs over {:.0e} operations",
        chain.count, most_work));
}

struct time_averages {
    double accepted = 0;
    double lost = 0;
    double packets = 0;
    double packets_squared = 0;
    double blocked = 0;

    [[nodiscard]] unslotted_metrics metrics(double transfer_time) const {
        // Little's law says nothing about an input without packets.
        if (accepted == 0) return {.delay = transfer_time, .queue_variance = 0};
        return {.throughput = accepted,
                .loss = lost / (accepted + lost),
                .delay = packets / accepted,
                .blocking_delay = blocked / accepted,
                .queue_mean = packets,
                .queue_variance = packets_squared - packets * packets};
    }
};

}  // namespace

unslotted_solution solve_switch_chain(const layout& fabric) {
    if (!fabric.buffer)
        throw std::invalid_argument("unslotted switch: whole_chain needs finite buffers");
    const switch_states chain(fabric, most_chain_states);
    const stationary_distribution steady = solve_chain(chain, fabric.has_bursts());

    const std::size_t inputs = fabric.inputs.size();
    std::vector<time_averages> by_kind(chain.kinds.size());
    for (std::size_t index = 0; index < chain.inputs.size(); ++index) {
        const auto& [input, blocked] = chain.inputs[index];
        const auto& kind = chain.kinds[input.kind];
        const double weight = steady.probability[index / inputs] / static_cast<double>(kind.size());
        time_averages& sums = by_kind[input.kind];
        (input.packets == fabric.buffer ? sums.lost : sums.accepted) +=
            weight * arrival_rate(fabric.inputs[kind.front()], input.phase);
        sums.packets += weight * input.packets;
        sums.packets_squared += weight * input.packets * input.packets;
        if (blocked) sums.blocked += weight;
    }

    unslotted_solution solution{{}, {}, unslotted_model::whole_chain, true, steady.residual};
    solution.inputs.resize(inputs);
    for (std::size_t kind = 0; kind < by_kind.size(); ++kind)
        for (const std::size_t input : chain.kinds[kind])
            solution.inputs[input] = by_kind[kind].metrics(fabric.demand(input));
    solution.overall = pool(solution.inputs, mean_rates(fabric.inputs));
    return solution;
}

}  // namespace crosspoint::analytical::unslotted
