// The exact chain of a small shared-buffer switch.

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/rare_tail.hpp"
#include "analytical/pool/lattice.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double most_pool_marks = 1e6;  // States times outputs, which building it takes.
constexpr double most_pool_work = 6e8;
// A chain that mixes more slowly than its size suggests gets this many times as long.
constexpr double pool_patience = 6;

// Also gives the group of each output.
lumped_pool lump_pool(const shared_pool& pool, const rate_matrix& rates, double ready,
                      std::vector<std::size_t>& group_of) {
    require_valid(pool, rates);
    require_probability("ready", ready);
    lumped_pool lumped{pool, ready};
    std::map<series, std::size_t> columns;
    rate_matrix rows(rates.size());
    for (std::size_t output = 0; output < rates.front().size(); ++output) {
        series column;
        for (const series& row : rates) column.push_back(row[output]);
        const auto [found, is_new] = columns.try_emplace(column, columns.size());
        if (is_new) {
            lumped.output_groups.push_back(0);
            for (std::size_t input = 0; input < rows.size(); ++input)
                rows[input].push_back(column[input]);
        }
        ++lumped.output_groups[group_of.emplace_back(found->second)];
    }
    std::map<series, std::size_t> alike;
    for (const series& row : rows) ++alike[row];
    for (const auto& [row, inputs] : alike) lumped.input_groups.push_back({inputs, row});
    return lumped;
}

// How near the chain is to the limits; it fits up to 1.
double share_of_pool_limits(const lumped_pool& lumped) {
    double outputs = 0;
    for (const std::size_t size : lumped.output_groups) outputs += static_cast<double>(size);
    const double steps = 100 + 5 * static_cast<double>(lumped.pool.cells);
    return std::max(lumped.states() * (outputs + 4) / most_pool_marks,
                    lumped.slot_work() * steps / most_pool_work);
}

// With the first output of a group in a group of its own, which takes that group's number.
lumped_pool with_tagged_output(lumped_pool lumped, std::size_t group) {
    const std::size_t others = std::exchange(lumped.output_groups[group], 1) - 1;
    if (others == 0) return lumped;
    const auto after = static_cast<std::ptrdiff_t>(group + 1);
    lumped.output_groups.insert(lumped.output_groups.begin() + after, others);
    for (lumped_pool::input_group& each : lumped.input_groups) {
        const double rate = each.rates[group];
        each.rates.insert(each.rates.begin() + after, rate);
    }
    return lumped;
}

// The mean number of cells at one output that wait and will be sent. A cell moves up a place in
// every slot, and is pushed out just if its queue gets shorter than its place. So one pass from the
// last place to the first follows them all.
double waiting_survivors(const lumped_pool& lumped, const pool_lattice& lattice,
                         const series& stationary, std::size_t group) {
    const pool_lattice tagged(with_tagged_output(lumped, group));
    const std::size_t tag = tagged.first_of(group);
    const std::size_t outputs = lumped.output_groups[group];
    series likely(tagged.size());
    std::vector<std::size_t> marks(tagged.size());
    for (std::size_t number = 0; number < tagged.size(); ++number) {
        const char16_t* const own = tagged.at(number).data() + tag;
        marks[number] = *own;
        likely[number] = stationary[lattice.number_of(tagged.at(number))] *
                         static_cast<double>(std::count(own, own + outputs, *own)) /
                         static_cast<double>(outputs);
    }
    series followed(tagged.size());
    for (std::size_t place = lumped.longest(); place > 0; --place) {
        const auto drop_pushed_out = [&](series& mass, const series& /*rates*/) {
            for (std::size_t number = 0; number < mass.size(); ++number)
                mass[number] = marks[number] > place ? mass[number] : 0;
        };
        series moved;
        tagged.step(followed, moved, drop_pushed_out);
        for (std::size_t number = 0; number < moved.size(); ++number)
            followed[number] = marks[number] > place ? moved[number] + likely[number] : 0;
    }
    return total(followed);
}

pool_output describe_pool_group(const lumped_pool& lumped, const pool_lattice& lattice,
                                const series& stationary, std::size_t group) {
    pool_output output;
    for (const lumped_pool::input_group& each : lumped.input_groups)
        output.offered += static_cast<double>(each.inputs) * each.rates[group];
    series lengths(lumped.longest() + 1);
    for (std::size_t number = 0; number < lattice.size(); ++number) {
        for (auto place = lattice.first_of(group); place < lattice.first_of(group + 1); ++place)
            lengths[std::max(lattice.at(number)[place] - 1, 0)] += stationary[number];
    }
    output.queue_distribution = normalised(std::move(lengths));
    output.queue_mean = mean_of(output.queue_distribution);
    if (lumped.pool.policy != pool_policy::push_out) {
        output.waited = output.queue_mean;
    } else if (lumped.ready == 1 && share_of_pool_limits(with_tagged_output(lumped, group)) <= 4) {
        output.waited = waiting_survivors(lumped, lattice, stationary, group);
    }
    return output;
}

}  // namespace

void require_valid(const shared_pool& pool, const rate_matrix& rates) {
    require_at_least("cells", pool.cells, 0);
    require_at_least("queue_limit", pool.queue_limit.value_or(0), 0);
    if (!(pool.alpha > 0) || std::isinf(pool.alpha))
        throw std::invalid_argument("alpha must be positive and finite");
    require_at_least("inputs", std::ssize(rates), 1);
    require_at_least("outputs", std::ssize(rates.front()), 1);
    for (const series& row : rates) {
        if (row.size() != rates.front().size())
            throw std::invalid_argument("the rows of the rates differ in length");
        for (const double rate : row) require_probability("a rate", rate);
        require_probability("an input's load", total(row) * (1 - 1e-12));
    }
}

bool pool_chain_fits(const shared_pool& pool, const rate_matrix& rates, double ready) {
    std::vector<std::size_t> group_of;
    return share_of_pool_limits(lump_pool(pool, rates, ready, group_of)) <= 1;
}

pool_result solve_pool_chain(const shared_pool& pool, const rate_matrix& rates, double ready) {
    std::vector<std::size_t> group_of;
    const lumped_pool lumped = lump_pool(pool, rates, ready, group_of);
    require_within_limit("the chain of a shared buffer", 100 * share_of_pool_limits(lumped),
                         "percent of its budget", 100);
    const pool_lattice lattice(lumped);
    const stationary_distribution stationary = stationary_with_rare_tail(
        [&](const series& from, series& to) { lattice.step(from, to); },
        [&](const series& mass) { return series{total(lattice.losses(mass))}; },
        {.states = lattice.size(),
         .climb = static_cast<std::size_t>(pool.cells) + 2,
         .most_steps =
             static_cast<std::size_t>(pool_patience * most_pool_work / lumped.slot_work())});

    const series lost = lattice.losses(stationary.probability);
    std::vector<pool_output> groups;
    for (std::size_t group = 0; group < lost.size(); ++group) {
        groups.push_back(describe_pool_group(lumped, lattice, stationary.probability, group));
        groups.back().lost = lost[group] / static_cast<double>(lumped.output_groups[group]);
    }
    pool_result result{{}, stationary.residual};
    for (const std::size_t group : group_of) result.outputs.push_back(groups[group]);
    return result;
}

}  // namespace crosspoint::analytical
