#include "analytical/bifurcated/head_queue.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

constexpr auto model_name = "the Geo/G/1 model of a FIFO";
constexpr double negligible = 1e-18;
constexpr std::size_t no_limit = std::numeric_limits<std::size_t>::max();
constexpr double most_lengths = 1e6;

series poisson(double mean) {
    series mass{std::exp(-mean)};
    while (mass.back() > negligible)
        mass.push_back(mass.back() * mean / static_cast<double>(mass.size()));
    return mass;
}

// From P(X = k) to P(X ≥ k), with a final zero.
series tails(series mass) {
    mass.push_back(0);
    std::partial_sum(mass.rbegin(), mass.rend(), mass.rbegin());
    return mass;
}

double at(const series& values, std::size_t index) {
    return index < values.size() ? values[index] : 0;
}

// The number left behind by a departure, unscaled, up to `longest` or until it is negligible.
// `first` and `later` are the tails of the arrivals during a service that starts a busy period,
// and during any other. The flow down across each level equals the flow up.
series left_behind(const series& first, const series& later, double none, std::size_t longest,
                   double smallest) {
    series left{1};
    double sum = 1;
    std::size_t lowest = 0;  // The levels below it have been scaled down to nothing.
    while (left.size() <= longest && left.back() > smallest * sum) {
        const std::size_t level = left.size();
        require_within_limit(model_name, static_cast<double>(level), "queue lengths", most_lengths);
        double up = left[0] * at(first, level);
        for (std::size_t rise = 2; rise < std::min(later.size(), level + 1); ++rise) {
            up += left[level + 1 - rise] * later[rise];
        }
        sum += left.emplace_back(up / none);
        if (sum > 1e100) {
            for (std::size_t k = lowest; k <= level; ++k) left[k] /= sum;
            while (left[lowest] == 0) ++lowest;
            sum = 1;
        }
    }
    return normalised(std::move(left));
}

// P(the time at the head is s + 1 slots). A new head meets those that a slot left waiting and the
// others of its own Poisson batch, which together are distributed as the heads at any output.
series head_times(double load) {
    const series batch = poisson(load);
    const series batch_tails = tails(batch);
    series rivals = left_behind(batch_tails, batch_tails, batch[0], no_limit, 1e-15);
    series times;
    while (!rivals.empty()) {
        count_window next{0, series(rivals.size() + batch.size())};
        double served = 0;
        for (std::size_t count = 0; count < rivals.size(); ++count) {
            served += rivals[count] /= static_cast<double>(count + 1);
            rivals[count] *= static_cast<double>(count);
        }
        for (std::size_t fresh = 0; fresh < batch.size(); ++fresh) {
            for (std::size_t count = 1; count < rivals.size(); ++count) {
                next.mass[count - 1 + fresh] += rivals[count] * batch[fresh];
            }
        }
        times.push_back(served);
        next.trim(negligible);
        rivals = next.mass.empty() ? series{} : next.from_zero();
    }
    return normalised(std::move(times));
}

}  // namespace

fifo_lengths solve_head_queue(double arrival, double head_time, std::optional<std::size_t> buffer) {
    require_within_limit(model_name, head_time, "slots at the head", 48);
    if (buffer && arrival * head_time >= 1) {
        require_within_limit(model_name, static_cast<double>(*buffer), "queue lengths",
                             most_lengths);
    }
    // The mean stay is 1 + load / (2 (1 − load)).
    const double wait = std::max(0.0, head_time - 1);
    const series times = head_times(2 * wait / (1 + 2 * wait));

    // The cell that starts a busy period is itself the arrival of its first slot.
    count_window first;
    for (std::size_t slots = 0; slots < times.size(); ++slots) {
        first.add(binomial_window(slots, arrival, 1e-30), 0, times[slots]);
    }
    count_window later;
    later.add(first, 0, 1 - arrival);
    later.add(first, 1, arrival);
    const series first_tails = tails(first.from_zero());
    const series later_tails = tails(later.from_zero());
    const double none = std::max(later.mass[0], 1e-30);

    if (!buffer) return {left_behind(first_tails, later_tails, none, no_limit, negligible)};
    series lengths = left_behind(first_tails, later_tails, none, *buffer - 1, 1e-300);

    // The cells lost in a service are E[(length + arrivals − buffer)⁺], a sum of tails.
    const series later_excess = tails(later_tails);
    double lost = lengths[0] * at(tails(first_tails), *buffer);
    for (std::size_t length = 1; length < lengths.size(); ++length) {
        lost += lengths[length] * at(later_excess, *buffer + 1 - length);
    }
    // Arrivals see the lengths at the end of a slot, and those accepted see what departures leave.
    if (lengths.size() == *buffer) lengths.push_back(lost);
    return {normalised(std::move(lengths)), lost / (1 + lost)};
}

}  // namespace crosspoint::analytical
