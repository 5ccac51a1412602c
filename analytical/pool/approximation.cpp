// A shared buffer as queues that are each on their own, under one common pressure.
//
// The pressure is the share of cells that a full pool blocks or, under the other two policies, a
// cap on every queue. It is set so that the queues' means, and the cells that are free on average,
// add up to the pool. The free cells follow from the loss: the sum of the queues is taken as a
// diffusion with a gamma law, reflected at the pool's size.

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/root.hpp"
#include "analytical/pool/lone_queue.hpp"
#include "analytical/pool/pool.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double most_distinct_flows = 20'000;

// Fitted to 750 simulated switches of 2 to 64 ports, which are not those that measure the error.
struct reflection_fit {
    double correlation;  // The share of the arrivals' negative correlation that the queues keep.
    double noise;        // The logarithm of a factor on the variance of the sum's steps,
    double noise_of_packets;  // what long packets add to it,
    double noise_of_queues;   // and the power of the number of queues in that factor.
    double depth;             // A factor on the logarithm of the loss.
    double skew;              // A factor on the skewness.
    double grain;             // Fewer free cells than this count for less, since cells are whole.
};

constexpr reflection_fit fit_of(pool_policy policy) {
    if (policy == pool_policy::complete) return {0.49, -0.87, -0.52, -0.17, 1, 0.64, 0.58};
    if (policy == pool_policy::push_out) return {0.55, -0.31, -0.56, -0.31, 1, 0.66, 0.65};
    return {0.68, -1.22, -0.75, -0.36, 2.4, 0.87, 0.5};
}

class pressed_pool {
public:
    pressed_pool(const shared_pool& pool, const rate_matrix& rates, double length)
        : pool_(pool), fit_(fit_of(pool.policy)), length_(length) {
        series loads;
        double input_variance = 0;
        for (const series& row : rates) {
            const double load = loads.emplace_back(std::min(1.0, total(row)));
            if (load > 0) input_variance += flow_variance(load, 1, length);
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
            kind& own = kinds_[kind_of_.emplace_back(found->second)];
            ++own.outputs;
            output_variance += own.variance;
            used += senders.empty() ? 0 : 1;
        }
        // A cell for one output is not for another, so the arrivals of two are opposed.
        if (used > 1 && output_variance > 0)
            opposition_ = std::max(0.0, 1 - input_variance / output_variance) / (used - 1);
    }

    /// The cells that are needed at this pressure, less the pool's.
    double shortfall(double pressure) {
        const bool blocks = pool_.policy == pool_policy::complete;
        const auto cells = static_cast<double>(pool_.cells);
        totals sum;
        for (kind& each : kinds_) {
            if (!each.queue) continue;
            // A stable queue also meets the pool's size on its own. An overloaded one always does,
            // which blocks the others just as much.
            const double overload = std::exp(std::min(10.0, -each.queue->decay() * cells));
            const double cap = blocks ? cells * (1 + overload / 100) : 1 / pressure;
            const double limit = pool_.queue_limit ? static_cast<double>(*pool_.queue_limit) : cap;
            each.found = each.queue->limited(std::min(cap, limit), blocks ? pressure : 0);
            const double anyway = limit < cap ? lost_to_limit(each, cap, limit, blocks) : 0;
            sum.add(each, std::max(0.0, each.found.lost - anyway), std::min(cap, limit));
        }
        if (!(sum.variance > 1e-100)) return sum.mean - cells;
        const double reflected = free_at_reflection(sum);
        if (pool_.policy != pool_policy::dynamic) return sum.mean + reflected - cells;
        const double reserve = (1 / pressure - 0.5) / pool_.alpha;
        return sum.mean + reserve + free_beside_threshold(sum, reflected) - cells;
    }

    /// At the last pressure.
    [[nodiscard]] pool_result result() const {
        double queued = 0;
        for (const kind& each : kinds_) queued += each.outputs * std::max(0.0, each.found.mean);
        const auto cells = static_cast<double>(pool_.cells);
        pool_result solved;
        for (const std::size_t number : kind_of_) {
            const kind& own = kinds_[number];
            const double mean =
                std::max(0.0, own.found.mean) * (queued > cells ? cells / queued : 1);
            const double lost = std::clamp(own.found.lost, std::max(0.0, own.load - 1), own.load);
            solved.outputs.push_back({own.load, lost, mean, mean});
        }
        return solved;
    }

private:
    // Inputs, by their rate to an output and their load.
    using sender_counts = std::map<std::pair<double, double>, double>;

    struct kind {
        double outputs = 0;
        double load = 0;
        double variance = 0;
        std::optional<lone_queue> queue{};
        lone_queue::moments found{};
    };

    struct totals {
        void add(const kind& each, double lost_to_pool, double cap) {
            const lone_queue::moments& own = each.found;
            const double loses = each.outputs * lost_to_pool;
            lost += loses;
            mean += each.outputs * own.mean;
            variance += each.outputs * own.variance;
            squared_variances += each.outputs * own.variance * own.variance;
            third += each.outputs * own.third;
            steps += each.outputs * own.variance * each.variance;
            climbs += loses * (cap - own.mean);
            decays += loses * std::max(0.0, each.queue->decay());
        }
        /// The number of equal queues that would vary as evenly.
        [[nodiscard]] double queues() const { return variance * variance / squared_variances; }

        double lost = 1e-250;
        double mean = 0;
        double variance = 0;
        double squared_variances = 0;
        double third = 0;
        double steps = 0;   // Weighted by the variance.
        double climbs = 0;  // These two are weighted by the loss.
        double decays = 0;
    };

    void add_kind(const sender_counts& senders) {
        distinct_flows_ += static_cast<double>(senders.size());
        require_within_limit("the approximation of a shared buffer", distinct_flows_,
                             "distinct flows or more", most_distinct_flows);
        kind& added = kinds_.emplace_back();
        std::vector<lone_queue::flow> flows;
        double inputs = 0;
        for (const auto& [sender, count] : senders) {
            const auto [rate, load] = sender;
            flows.push_back({count, rate, flow_variance(load, rate / load, length_)});
            inputs += count;
            added.load += count * rate;
            added.variance += count * flows.back().variance;
        }
        if (inputs > 1) added.queue.emplace(std::move(flows));
    }

    // Of the loss of a queue whose limit is below the cap, the part that is not the pool's doing.
    static double lost_to_limit(const kind& each, double cap, double limit, bool blocks) {
        if (blocks) return each.queue->limited(limit, 0).lost;
        return each.found.lost * -std::expm1(limit - cap);
    }

    [[nodiscard]] double variance_of(const totals& sum) const {
        return sum.variance *
               std::max(0.02, 1 - fit_.correlation * opposition_ * (sum.queues() - 1));
    }

    // The loss is half the variance of the steps times the density at the edge. Inverting the
    // gamma law's rate function, x - ln(1 + x), turns that density into a distance from the mean.
    [[nodiscard]] double free_at_reflection(const totals& sum) const {
        const double spread = std::sqrt(variance_of(sum));
        const double steps = sum.steps / sum.variance *
                             std::pow(sum.queues(), 1 + fit_.noise_of_queues) *
                             std::exp(fit_.noise + fit_.noise_of_packets * (1 - 1 / length_));
        const double rarity = std::log1p(steps / (2 * sum.lost * spread));
        const double skew = std::max(1e-3, fit_.skew * sum.third / std::pow(sum.variance, 1.5));
        const double rate = fit_.depth * rarity * rarity / (2.5 + rarity) * skew * skew / 4;
        const double free = spread * 2 / skew * (rate + std::log1p(rate + std::sqrt(2 * rate)));
        return free * free / (free + fit_.grain);
    }

    // Under a small alpha, a queue climbs to its threshold alone, while the others are a little
    // fuller than usual. Under a large one the pool is reflected. The nearer of the two prevails.
    [[nodiscard]] double free_beside_threshold(const totals& sum, double reflected) const {
        const double tilt = sum.decays / sum.lost * pool_.alpha / (1 + pool_.alpha);
        const double others = tilt * variance_of(sum) * (1 - 1 / sum.queues()) *
                              (1 + 1.78 * tilt * std::max(0.0, sum.third / sum.variance));
        const double alone = 0.86 * sum.climbs / sum.lost + 0.14 * others;
        return 1 / std::cbrt(std::pow(std::max(alone, 1e-9), -3) +
                             std::pow(std::max(reflected, 1e-9), -3));
    }

    shared_pool pool_;
    reflection_fit fit_;
    double length_;
    std::vector<kind> kinds_;
    std::vector<std::size_t> kind_of_;
    double distinct_flows_ = 0;
    double opposition_ = 0;  // Minus the correlation of two outputs' arrivals.
};

}  // namespace

pool_result approximate_pool(const shared_pool& pool, const rate_matrix& rates,
                             double packet_length) {
    require_valid(pool, rates);
    if (!(packet_length >= 1)) throw std::invalid_argument("packet_length must be at least 1");
    pressed_pool model(pool, rates, packet_length);
    const bool blocks = pool.policy == pool_policy::complete;
    const double longest = 3 * static_cast<double>(pool.cells) + 10;
    const double found =
        increasing_root([&](double logarithm) { return -model.shortfall(std::exp(logarithm)); },
                        {.guess = -3,
                         .lowest = blocks ? -300 : -std::log(longest),
                         .highest = blocks ? -1e-6 : 8,
                         .tolerance = 1e-9});
    model.shortfall(std::exp(found));
    return model.result();
}

}  // namespace crosspoint::analytical
