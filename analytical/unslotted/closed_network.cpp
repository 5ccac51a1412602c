// With exponential lengths the inputs are the customers of a BCMP network: an infinite-server
// station for idling and an m-server station per output. By the arrival theorem, a new head sees
// the stationary network of all the other inputs.

#include <cmath>

#include "analytical/arguments.hpp"
#include "analytical/unslotted/contention.hpp"

namespace crosspoint::analytical::unslotted {
namespace {

// Multiplies by an output's Σ_k (demand z)^k / Π_(l≤k) min(l, planes), dropping higher powers.
void add_station(polynomial& product, double demand, unsigned planes) {
    polynomial term = product;
    const std::size_t size = product.size();
    for (std::size_t heads = 1; heads < size && heads <= planes; ++heads) {
        const double ratio = demand / static_cast<double>(heads);
        for (std::size_t n = size - 1; n > 0; --n) term[n] = term[n - 1] * ratio;
        term[0] = 0;
        // From `planes` heads on the series is geometric, and one pass sums all of it.
        if (heads == planes)
            for (std::size_t n = 1; n < size; ++n) term[n] += term[n - 1] * ratio;
        for (std::size_t n = 0; n < size; ++n) product[n] += term[n];
    }
}

void multiply_by(polynomial& product, const polynomial& factor) {
    for (std::size_t n = product.size(); n-- > 0;) {
        long double sum = 0;
        for (std::size_t k = 0; k <= n; ++k) sum += product[k] * factor[n - k];
        product[n] = sum;
    }
}

// The same for `count` alike outputs. If they and their planes are many, squaring is quicker.
void add_stations(polynomial& product, double demand, unsigned planes, std::size_t count) {
    if (count * std::min<std::size_t>(planes, product.size()) <= 4 * product.size()) {
        for (; count > 0; --count) add_station(product, demand, planes);
        return;
    }
    polynomial power(product.size());
    power[0] = 1;
    add_station(power, demand, planes);
    for (; count > 0; count /= 2) {
        if (count % 2 == 1) multiply_by(product, power);
        multiply_by(power, power);
    }
}

// Which inputs are busy matters only through their number n: it has weight n! g(n) e(n), where g
// is the product of the stations' series and e that of the inputs' (idle + active z).
class shared_routing {
public:
    explicit shared_routing(const layout& fabric)
        : fabric_(&fabric), demand_(fabric.demand(0)), groups_(fabric.alike_outputs()) {
        const auto add_outputs = [&](polynomial& product, std::size_t group, std::size_t skip) {
            add_stations(product, demand_share(group), fabric.planes, groups_[group].size() - skip);
        };
        const auto inputs = static_cast<double>(fabric.inputs.size());
        const auto kinds = static_cast<double>(groups_.size());
        require_within_limit(
            "a network of unlike outputs with this many planes",
            kinds * std::log2(kinds) * inputs * in_transfer(fabric.inputs.size(), fabric.planes),
            "operations", 5e8);
        polynomial one(fabric.inputs.size());
        one.at(0) = 1;
        leave_each_out(
            0, groups_.size(), one,
            [&](polynomial& product, std::size_t group) { add_outputs(product, group, 0); },
            [&](std::size_t group, polynomial& product) {
                add_outputs(product, group, 1);
                other_outputs_.push_back(product);
            });
    }

    std::vector<head_view> operator()(const std::vector<pace>& paces, work_budget& budget) const {
        const auto peers = group_alike(paces.size(), [&](std::size_t a, std::size_t b) {
            return nearly_equal(paces[a].idle * paces[b].active, paces[b].idle * paces[a].active);
        });
        const auto inputs = static_cast<double>(paces.size());
        const auto pairs = static_cast<double>(peers.size() * groups_.size());
        require_within_limit("a network of unlike loads and unlike outputs", pairs * inputs,
                             "terms", 1 << 21);
        budget.spend_extended(inputs *
                              (inputs * (1 + std::log2(peers.size())) + usual_heads * pairs));
        const auto add_inputs = [&](polynomial& busy, std::size_t group, std::size_t skip) {
            const pace& input = paces[peers[group].front()];
            for (std::size_t member = skip; member < peers[group].size(); ++member)
                add_customer(busy, input.idle, input.active * demand_);
        };
        std::vector<head_view> views(paces.size());
        leave_each_out(
            0, peers.size(), polynomial{1},
            [&](polynomial& busy, std::size_t group) { add_inputs(busy, group, 0); },
            [&](std::size_t group, polynomial& busy) {
                add_inputs(busy, group, 1);
                const head_view view = view_among(busy);
                for (const std::size_t input : peers[group]) views[input] = view;
            });
        return views;
    }

private:
    static constexpr double usual_heads = 50;

    [[nodiscard]] double demand_share(std::size_t group) const {
        return fabric_->demand(0, groups_[group].front()) / demand_;
    }

    [[nodiscard]] head_view view_among(polynomial busy) const {
        long double factorial = 1;
        for (std::size_t n = 1; n < busy.size(); ++n) {
            factorial *= static_cast<long double>(n);
            busy[n] *= factorial;
        }
        head_view view;
        for (std::size_t group = 0; group < groups_.size(); ++group) {
            polynomial found;
            long double here = 1;
            // The weights rise to one peak and then fall, so the first negligible one ends them.
            for (long double peak = 0; found.size() < busy.size();) {
                const std::size_t heads = found.size();
                long double elsewhere = 0;
                for (std::size_t n = heads; n < busy.size(); ++n)
                    elsewhere += busy[n] * other_outputs_[group][n - heads];
                peak = std::max(peak, found.emplace_back(here * elsewhere));
                if (found.back() < 1e-20L * peak) break;
                here *= demand_share(group) / in_transfer(heads + 1, fabric_->planes);
            }
            const std::size_t output = groups_[group].front();
            const auto alike = static_cast<double>(groups_[group].size());
            add_output(view, fabric_->transfer_rate(output), alike * fabric_->routing[0][output],
                       found);
        }
        return view;
    }

    const layout* fabric_;
    double demand_;
    std::vector<std::vector<std::size_t>> groups_;
    std::vector<polynomial> other_outputs_;  // g without one output of the group.
};

// Each input is a class of its own, so convolution runs over subsets: entry A of a product is the
// weight of all ways to place the inputs in the bit set A on the stations multiplied so far.
class any_routing {
public:
    any_routing(const layout& fabric, const std::vector<pace>& paces) : fabric_(&fabric), idle_{1} {
        for (std::size_t input = 0; input < paces.size(); ++input) {
            const double cycle = paces[input].idle + paces[input].active * fabric.demand(input);
            activity_.push_back(paces[input].active / cycle);
            for (std::size_t set = 0; set < std::size_t{1} << input; ++set)
                idle_.push_back(idle_[set] * paces[input].idle / cycle);
        }
    }

    [[nodiscard]] std::vector<head_view> views() const {
        std::vector<head_view> views(activity_.size());
        leave_each_out(
            0, fabric_->outputs, idle_,
            [&](by_subset& product, std::size_t output) { multiply(product, output); },
            [&](std::size_t output, const by_subset& rest) { observe(output, rest, views); });
        return views;
    }

private:
    using by_subset = std::vector<double>;

    // Calls visit(term) with the weights for 1, 2, … heads at `output`, given those for none.
    template <class Visit>
    void for_each_count(std::size_t output, by_subset term, const Visit& visit) const {
        std::vector<std::size_t> senders;
        for (std::size_t input = 0; input < activity_.size(); ++input)
            if (fabric_->routing[input][output] > 0) senders.push_back(input);
        for (std::size_t heads = 1; heads <= senders.size(); ++heads) {
            by_subset next(term.size());
            for (const std::size_t input : senders) {
                const std::size_t bit = std::size_t{1} << input;
                const double weight = activity_[input] * fabric_->demand(input, output) /
                                      in_transfer(heads, fabric_->planes);
                for (std::size_t block = 0; block < term.size(); block += 2 * bit)
                    for (std::size_t set = block; set < block + bit; ++set)
                        next[set + bit] += weight * term[set];
            }
            term = std::move(next);
            visit(term);
        }
    }

    void multiply(by_subset& product, std::size_t output) const {
        for_each_count(output, product, [&](const by_subset& term) {
            for (std::size_t set = 0; set < term.size(); ++set) product[set] += term[set];
        });
    }

    void observe(std::size_t output, const by_subset& rest, std::vector<head_view>& views) const {
        std::vector<polynomial> found(views.size());
        const auto record = [&](const by_subset& term) {
            for (std::size_t input = 0; input < views.size(); ++input)
                found[input].push_back(term[(term.size() - 1) ^ (std::size_t{1} << input)]);
        };
        record(rest);
        for_each_count(output, rest, record);
        for (std::size_t input = 0; input < views.size(); ++input) {
            add_output(views[input], fabric_->transfer_rate(output),
                       fabric_->routing[input][output], found[input]);
        }
    }

    const layout* fabric_;
    std::vector<double> activity_;
    by_subset idle_;
};

}  // namespace

contention shared_routing_network(const layout& fabric) {
    return shared_routing(fabric);
}

contention any_routing_network(const layout& fabric) {
    return [&fabric](const std::vector<pace>& paces, work_budget& budget) {
        budget.spend(3 * any_routing_work(fabric));
        return any_routing(fabric, paces).views();
    };
}

double any_routing_work(const layout& fabric) {
    const auto inputs = static_cast<double>(fabric.inputs.size());
    return fabric.outputs * (1 + std::log2(fabric.outputs)) * inputs * inputs *
           std::exp2(inputs - 1);
}

}  // namespace crosspoint::analytical::unslotted
