#include "analytical/pool/lattice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace crosspoint::analytical {
namespace {

constexpr std::int64_t largest_counted_pool = 2000;

// The marks of a group, by the cells that wait. With k outputs that have sent, they are the
// partitions into at most k parts of at most `longest`: the coefficients of a Gaussian binomial.
series marks_by_cells(std::size_t outputs, std::size_t longest, std::size_t cells) {
    series partitions(cells + 1);
    partitions[0] = 1;
    series marks = partitions;
    for (std::size_t parts = 1; parts <= outputs; ++parts) {
        for (std::size_t sum = cells; sum >= longest + parts; --sum)
            partitions[sum] -= partitions[sum - longest - parts];
        for (std::size_t sum = parts; sum <= cells; ++sum)
            partitions[sum] += partitions[sum - parts];
        for (std::size_t sum = 0; sum <= cells; ++sum) marks[sum] += std::abs(partitions[sum]);
    }
    return marks;
}

std::int64_t cells_waiting(const pool_lattice::state& marks) {
    std::int64_t cells = 0;
    for (const char16_t mark : marks) cells += std::max(mark - 1, 0);
    return cells;
}

}  // namespace

std::size_t lumped_pool::longest() const {
    auto most = static_cast<double>(std::min(pool.cells, pool.queue_limit.value_or(pool.cells)));
    if (pool.policy == pool_policy::dynamic)
        most = std::min(most, std::floor(dynamic_threshold_limit(pool, 1)) + 1);
    return static_cast<std::size_t>(most);
}

double lumped_pool::states() const {
    if (pool.cells > largest_counted_pool) return std::numeric_limits<double>::infinity();
    const auto cells = static_cast<std::size_t>(pool.cells);
    series all(cells + 1);
    all[0] = 1;
    for (const std::size_t outputs : output_groups) {
        const series own = marks_by_cells(outputs, longest(), cells);
        for (std::size_t sum = cells + 1; sum-- > 0;) {
            all[sum] *= own[0];
            for (std::size_t part = 1; part <= sum; ++part) all[sum] += own[part] * all[sum - part];
        }
        if (!(total(all) < 1e12)) return std::numeric_limits<double>::infinity();
    }
    return total(all);
}

double lumped_pool::slot_work() const {
    double runs = 0;
    double outcomes = 1;
    for (const std::size_t size : output_groups) {
        const auto outputs = static_cast<double>(size);
        const double own = std::min(outputs, 1 + std::sqrt(static_cast<double>(pool.cells)));
        runs += own;
        if (ready < 1) outcomes *= std::pow(1 + outputs / own, own);
    }
    double turns = 0;
    double subsets = 1;
    for (const input_group& group : input_groups) {
        const auto inputs = static_cast<double>(group.inputs);
        turns += inputs / (inputs + 1);
        subsets *= inputs + 1;
    }
    return states() * (outcomes + turns * subsets * (runs + 2));
}

pool_lattice::pool_lattice(lumped_pool lumped)
    : lumped_(std::move(lumped)),
      firsts_(1),
      arrivals_(lumped_.output_groups.size()),
      losses_(arrivals_.size()) {
    for (const std::size_t size : lumped_.output_groups) firsts_.push_back(firsts_.back() + size);
    add(state(firsts_.back(), 0));
    for (std::uint32_t from = 0; from < states_.size(); ++from) {
        state settled = states_[from];
        std::replace(settled.begin(), settled.end(), u'\0', u'\1');
        add_departures(from, std::move(settled), 0, 1);
        for (std::size_t place = 0, group = 0; place < firsts_.back();) {
            const std::size_t end = end_of_run(states_[from], place);
            add_arrival(from, group, place, static_cast<double>(end - place));
            place = end;
            if (place == firsts_[group + 1]) ++group;
        }
    }
}

void pool_lattice::sort_groups(state& marks) const {
    for (std::size_t group = 0; group + 1 < firsts_.size(); ++group)
        std::sort(marks.data() + firsts_[group], marks.data() + firsts_[group + 1], std::greater{});
}

std::size_t pool_lattice::number_of(state marks) const {
    sort_groups(marks);
    return numbers_.at(marks);
}

std::uint32_t pool_lattice::add(state marks) {
    sort_groups(marks);
    const auto [found, is_new] = numbers_.try_emplace(marks, states_.size());
    if (is_new) states_.push_back(std::move(marks));
    return found->second;
}

std::size_t pool_lattice::end_of_run(const state& marks, std::size_t place) const {
    return std::min(marks.find_first_not_of(marks[place], place),
                    *std::upper_bound(firsts_.begin(), firsts_.end(), place));
}

// Lowers the marks of the ready outputs from `place` on, a run of equal marks at a time.
void pool_lattice::add_departures(std::uint32_t from, state marks, std::size_t place,
                                  double weight) {
    for (; lumped_.ready == 1 && place < marks.size(); ++place) --marks[place];
    if (place == marks.size()) {
        departures_.push_back({from, add(std::move(marks)), weight});
        return;
    }
    const std::size_t end = end_of_run(marks, place);
    const series chances = binomial(end - place, lumped_.ready);
    for (std::size_t count = 0; count < chances.size(); ++count) {
        if (count > 0) --marks[end - count];
        add_departures(from, marks, end, weight * chances[count]);
    }
}

// A cell for any of `outputs` whose mark is that at `place`.
void pool_lattice::add_arrival(std::uint32_t from, std::size_t group, std::size_t place,
                               double outputs) {
    const shared_pool& pool = lumped_.pool;
    state joined = states_[from];
    const std::int64_t free = pool.cells - cells_waiting(joined);
    const std::int64_t length = joined[place]++ - 1;
    const bool is_short = (!pool.queue_limit || length < *pool.queue_limit) &&
                          (pool.policy != pool_policy::dynamic ||
                           static_cast<double>(length) < pool.alpha * static_cast<double>(free));
    if (length < 0 || (is_short && free > 0)) {
        arrivals_[group].push_back({from, add(std::move(joined)), outputs});
    } else if (is_short && pool.policy == pool_policy::push_out) {
        add_push_out(from, group, joined, outputs);
    } else {
        arrivals_[group].push_back({from, from, outputs});
        losses_[group].push_back({from, static_cast<std::uint32_t>(group), outputs});
    }
}

void pool_lattice::add_push_out(std::uint32_t from, std::size_t group, const state& joined,
                                double outputs) {
    const char16_t top = *std::max_element(joined.begin(), joined.end());
    const auto ties = static_cast<double>(std::count(joined.begin(), joined.end(), top));
    for (std::uint32_t loser = 0; loser + 1 < firsts_.size(); ++loser) {
        const auto own =
            std::count(joined.data() + firsts_[loser], joined.data() + firsts_[loser + 1], top);
        if (own == 0) continue;
        state cut = joined;
        --cut[cut.find(top, firsts_[loser])];
        const double weight = outputs * static_cast<double>(own) / ties;
        arrivals_[group].push_back({from, add(std::move(cut)), weight});
        losses_[group].push_back({from, loser, weight});
    }
}

void pool_lattice::add_input(const series& from, const series& rates, double share,
                             series& to) const {
    to.resize(size());
    double silent = 1;
    for (std::size_t group = 0; group < rates.size(); ++group) {
        const double rate = share * rates[group];
        if (rate == 0) continue;
        silent -= rates[group] * static_cast<double>(lumped_.output_groups[group]);
        for (const move& each : arrivals_[group])
            to[each.to] += rate * each.weight * from[each.from];
    }
    silent = share * std::max(silent, 0.0);
    for (std::size_t number = 0; number < size(); ++number) to[number] += silent * from[number];
}

// The order of the inputs is random, so mass flows through every count of the inputs of each group
// that have had their turn. Those counts are the digits of `taken`.
void pool_lattice::step(const series& from, series& to, const before_arrival& look) const {
    const std::vector<lumped_pool::input_group>& groups = lumped_.input_groups;
    std::vector<std::size_t> strides{1};
    for (const auto& group : groups) strides.push_back(strides.back() * (group.inputs + 1));
    series_table masses(strides.back());
    masses.front().resize(size());
    for (const move& each : departures_) masses.front()[each.to] += each.weight * from[each.from];

    for (std::size_t taken = 0; taken + 1 < masses.size(); ++taken) {
        series mass = std::move(masses[taken]);
        series next(groups.size());
        for (std::size_t group = 0; group < groups.size(); ++group) {
            const std::size_t inputs = groups[group].inputs;
            next[group] = static_cast<double>(inputs - taken / strides[group] % (inputs + 1));
        }
        next = normalised(std::move(next));
        if (look) {
            series rates(arrivals_.size());
            for (std::size_t group = 0; group < groups.size(); ++group) {
                for (std::size_t column = 0; column < rates.size(); ++column)
                    rates[column] += next[group] * groups[group].rates[column];
            }
            look(mass, rates);
        }
        for (std::size_t group = 0; group < groups.size(); ++group) {
            if (next[group] > 0)
                add_input(mass, groups[group].rates, next[group], masses[taken + strides[group]]);
        }
    }
    to = std::move(masses.back());
}

series pool_lattice::losses(const series& from) const {
    series lost(losses_.size());
    series unused;
    step(from, unused, [&](const series& mass, const series& rates) {
        for (std::size_t group = 0; group < rates.size(); ++group) {
            for (const loss& each : losses_[group])
                lost[each.group] += rates[group] * each.weight * mass[each.from];
        }
    });
    return lost;
}

}  // namespace crosspoint::analytical
