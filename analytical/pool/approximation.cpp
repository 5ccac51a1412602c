// A shared buffer as queues that are each on their own, under one common pressure.
//
// The pressure is the share of cells that a full pool blocks or, under the other two policies, a
// cap on every queue. It is set so that the queues' means, and the cells that are free on average,
// add up to the pool. docs/theory/shared.md derives each step. No constant is fitted.

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/root.hpp"
#include "analytical/pool/lone_queue.hpp"
#include "analytical/pool/pool.hpp"
#include "analytical/pool/reflection.hpp"

namespace crosspoint::analytical {
namespace {

constexpr auto pressed_name = "the approximation of a shared buffer";

// The correlation of two Brownian queues, over that of their arrivals, where this is small.
constexpr double inherited_correlation = 4 * (1 - 8 / (3 * std::numbers::pi));
// −ζ(1/2). A process overshoots a barrier by this many deviations of its velocity times the
// velocity's memory (Marshall and Watson), or 1 / √(2π) of that for independent steps (Siegmund).
constexpr double fluid_overshoot = 1.4603545088;
constexpr double step_overshoot = fluid_overshoot * std::numbers::inv_sqrtpi / std::numbers::sqrt2;

// Outputs whose inputs are alike.
struct output_kind {
    double outputs = 0;
    double load = 0;
    double arrival_variance = 0;
    std::optional<lone_queue> queue{};  ///< None for one input.
    lone_queue::moments found{};
    double variance = 0;  ///< Its part in the total's.
};

// Sums over the queues, as if they were independent.
struct queue_sums {
    double mean = 0;
    double variance = 0;
    double squared_variances = 0;
    double third = 0;
    double carried = 0;  ///< Weighted by the variance.
    double lost = 0;     ///< To the pool. The rest are weighted by that.
    double relaxation = 0;
    double climb = 0;
    double length = 0;
    double decay = 0;

    // The reflected total has the law of queues that are blocked, whichever cells the pool drops.
    // So a capped queue counts as a blocked one, empty or geometric, that loses as much.
    void add(output_kind& each, bool is_capped) {
        const lone_queue::moments& own = each.found;
        // The balance of the queue's second moment gives its diffusion coefficient.
        const double idle = std::max(1e-6, own.idle);
        const double diffusion =
            std::max(idle * own.mean + own.to_pool.climb + own.to_limit.climb, 1e-7 * own.mean);
        double own_third = own.third;
        each.variance = own.variance;
        if (is_capped) {
            const double first = diffusion / idle;
            const double if_busy = std::max(1.0, first / own.busy);
            const double second = first * (2 * if_busy - 1);
            each.variance = std::max(0.0, second - first * first);
            own_third = first * (6 * if_busy * (if_busy - 1) + 1 - 3 * second + 2 * first * first);
        }
        const double loses = each.outputs * own.to_pool.rate;
        mean += each.outputs * own.mean;
        variance += each.outputs * each.variance;
        squared_variances += each.outputs * each.variance * each.variance;
        third += each.outputs * own_third;
        carried += each.outputs * each.variance * (1 - idle);
        lost += loses;
        relaxation += loses * each.variance / diffusion;
        climb += each.outputs * own.to_pool.climb;
        length += loses * own.mean + each.outputs * own.to_pool.climb;
        decay += loses * std::max(0.0, each.queue->decay());
    }

    /// The number of equal queues that would vary as evenly.
    [[nodiscard]] double queues() const { return variance * variance / squared_variances; }
};

class pressed_pool {
public:
    pressed_pool(const shared_pool& pool, const rate_matrix& rates, double length)
        : pool_(pool), length_(length) {
        sort_outputs(rates);
        if (pool.queue_limit.value_or(pool.cells) < pool.cells)
            rule_.limit = static_cast<double>(*pool.queue_limit);
        if (pool.policy == pool_policy::dynamic)
            rule_.softness = pool.alpha * step_overshoot * step_of_the_others();
        if (pool.policy != pool_policy::complete || std::isfinite(rule_.limit)) return;
        for (const output_kind& each : kinds_) {
            if (each.queue) least_blocked_ = std::max(least_blocked_, 1 - 1 / each.load);
        }
    }

    pool_result solve() {
        const auto cells = static_cast<double>(pool_.cells);
        root_search search{.guess = -3, .lowest = -300, .highest = 0, .tolerance = 1e-5};
        if (least_blocked_ > 0) search.lowest = -11;
        if (pool_.policy != pool_policy::complete) {
            search.lowest = -std::log(3 * cells + 10 + 100 * rule_.softness);
            search.highest = 12;
        }
        const double pressure = increasing_root(
            [&](double logarithm) { return cells - cells_needed(std::exp(logarithm)); }, search);
        // An overloaded queue that nothing but the pool holds back takes all that is left.
        const double left = cells - cells_needed(std::exp(pressure));
        return result(least_blocked_ > 0 ? relief_ - left : relief_);
    }

private:
    // Inputs, by their rate to an output and their load.
    using sender_counts = std::map<std::pair<double, double>, double>;

    void sort_outputs(const rate_matrix& rates) {
        series loads;
        double input_variance = 0;
        for (const series& row : rates) {
            const double load = loads.emplace_back(std::min(1.0, total(row)));
            if (load > 0) input_variance += flow_variance(load, 1, length_);
        }
        double output_variance = 0;
        double used = 0;
        std::map<sender_counts, std::size_t> alike;
        for (std::size_t output = 0; output < rates.front().size(); ++output) {
            sender_counts senders;
            for (std::size_t input = 0; input < rates.size(); ++input) {
                if (rates[input][output] > 0) ++senders[{rates[input][output], loads[input]}];
            }
            const auto [found, is_new] = alike.try_emplace(senders, kinds_.size());
            if (is_new) add_kind(senders);
            output_kind& own = kinds_[kind_of_.emplace_back(found->second)];
            ++own.outputs;
            output_variance += own.arrival_variance;
            used += senders.empty() ? 0 : 1;
        }
        // A cell for one output is not for another, so the arrivals of two are opposed.
        if (used > 1 && output_variance > 0)
            opposition_ = std::max(0.0, 1 - input_variance / output_variance) / (used - 1);
    }

    void add_kind(const sender_counts& senders) {
        distinct_flows_ += static_cast<double>(senders.size());
        require_within_limit(pressed_name, distinct_flows_, "distinct flows or more", 20'000);
        require_within_limit(pressed_name, static_cast<double>(kinds_.size() + 1),
                             "unlike outputs or more", 256);
        output_kind& added = kinds_.emplace_back();
        std::vector<lone_queue::flow> flows;
        double inputs = 0;
        for (const auto& [sender, count] : senders) {
            const auto [rate, load] = sender;
            flows.push_back({count, rate, flow_variance(load, rate / load, length_)});
            inputs += count;
            added.load += count * rate;
            added.arrival_variance += count * flows.back().variance;
        }
        if (inputs > 1) added.queue.emplace(std::move(flows));
    }

    // The deviation of what all queues but one gain in a slot. A queue of load ρ adds ρ² to its
    // square, and passes the share ρ of a change in its arrivals on to its length.
    [[nodiscard]] double step_of_the_others() const {
        double second = 0;
        double third = 0;
        double fourth = 0;
        for (const output_kind& each : kinds_) {
            const double load = each.queue ? std::min(1.0, each.load) : 0;
            second += each.outputs * std::pow(load, 2);
            third += each.outputs * std::pow(load, 3);
            fourth += each.outputs * std::pow(load, 4);
        }
        if (!(fourth > 0)) return 0;
        const double others = std::max(0.0, second * second / fourth - 1);
        return std::sqrt(others / (others + 1) *
                         std::max(0.0, second - opposition_ * others * third));
    }

    double cells_needed(double pressure) {
        const bool is_capped = pool_.policy != pool_policy::complete;
        if (is_capped) {
            rule_.cap = 1 / pressure;
        } else {
            rule_.blocked = std::lerp(least_blocked_, 1.0, pressure);
        }
        queue_sums sum;
        for (output_kind& each : kinds_) {
            each.variance = 0;
            if (each.queue) each.found = each.queue->under(rule_);
            if (each.found.mean > 1e-100) sum.add(each, is_capped);
        }
        relief_ = 0;
        if (!(sum.variance > 1e-100)) return sum.mean;
        // Queues that the pool never holds back have no use for more of it.
        if (!(sum.relaxation > 1e-250)) return 2.0 * static_cast<double>(pool_.cells) + sum.mean;

        const reflection edge = reflect(sum);
        if (!is_capped) {
            relief_ = edge.relief;
            return sum.mean - edge.relief + edge.free;
        }
        // A queue that loses a cell has climbed to its cap. If it is the only one that varies, that
        // distance is just the free space.
        const double climb = sum.climb / sum.lost;
        const double free = edge.free + std::max(0.0, climb - edge.free) / sum.queues();
        if (pool_.policy == pool_policy::push_out) return sum.mean + free;

        // A threshold is met when a queue's length is alpha times the free cells. Under a small
        // alpha the queue climbs there alone. Under a large one, or a blurred threshold, all rise.
        const double alone = std::exp(-rule_.softness * sum.decay / sum.lost) / (1 + pool_.alpha);
        const double reserve = std::max(0.0, sum.length / sum.lost - 0.5) / pool_.alpha;
        return sum.mean + std::max(0.0, reserve + std::lerp(free, climb, alone));
    }

    [[nodiscard]] reflection reflect(const queue_sums& sum) const {
        // The shares of the total's variance, and of its step's, that opposed arrivals leave.
        const double opposed = std::min(1.0, opposition_ * (sum.queues() - 1));
        const double slow = 1 - inherited_correlation * opposed;
        const double fast = std::clamp(1 - opposed * sum.carried / sum.variance, 1e-6, slow);

        const double tilt = sum.relaxation / (fast * sum.variance);
        const reflection edge = reflect_sum(slow * sum.variance, slow * slow * sum.third, tilt);
        const double overshoot = std::sqrt(
            sum.lost / tilt *
            (2 * std::pow(step_overshoot, 2) + (length_ - 1) * std::pow(fluid_overshoot, 2)));
        // Less the overshoot where that is small, and never below zero.
        const double free = edge.free > 0 ? edge.free * std::exp(-overshoot / edge.free) : 0;
        return {free, edge.relief * fast / slow};
    }

    // The queues share the relief as they do the variance.
    [[nodiscard]] pool_result result(double relief) const {
        double variance = 0;
        for (const output_kind& each : kinds_) variance += each.outputs * each.variance;
        series means;
        double queued = 0;
        for (const output_kind& each : kinds_) {
            const double own = variance > 0 ? relief * each.variance / variance : 0;
            queued += each.outputs * means.emplace_back(std::max(0.0, each.found.mean - own));
        }
        const auto cells = static_cast<double>(pool_.cells);
        pool_result solved;
        for (const std::size_t number : kind_of_) {
            const output_kind& own = kinds_[number];
            const double mean = means[number] * (queued > cells ? cells / queued : 1);
            const double lost = own.found.to_pool.rate + own.found.to_limit.rate;
            solved.outputs.push_back(
                {own.load, std::clamp(lost, std::max(0.0, own.load - 1), own.load), mean, mean});
        }
        return solved;
    }

    shared_pool pool_;
    double length_;
    std::vector<output_kind> kinds_;
    std::vector<std::size_t> kind_of_;
    double distinct_flows_ = 0;
    double opposition_ = 0;     // Minus the correlation of two outputs' arrivals.
    double least_blocked_ = 0;  // With less, a queue would grow without limit.
    lone_queue::admission rule_;
    double relief_ = 0;
};

}  // namespace

pool_result approximate_pool(const shared_pool& pool, const rate_matrix& rates,
                             double packet_length) {
    require_valid(pool, rates);
    if (!(packet_length >= 1)) throw std::invalid_argument("packet_length must be at least 1");
    return pressed_pool(pool, rates, packet_length).solve();
}

}  // namespace crosspoint::analytical
