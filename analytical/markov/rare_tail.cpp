#include "analytical/markov/rare_tail.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <utility>

namespace crosspoint::analytical {
namespace {

constexpr double krylov_tolerance = 1e-12;
constexpr double common_rate = 1e-4;
constexpr double settled_change = 1e-8;

bool rates_agree(const std::vector<double>& before, const std::vector<double>& after) {
    return std::equal(before.begin(), before.end(), after.begin(), [](double old, double now) {
        return std::abs(now - old) <= settled_change * now;
    });
}

}  // namespace

stationary_distribution stationary_with_rare_tail(const chain_step& step, const rare_rates& rates,
                                                  const rare_tail_search& search) {
    std::size_t steps = 0;
    const chain_step counted = [&](const std::vector<double>& from, std::vector<double>& to) {
        if (++steps > search.most_steps) {
            throw not_converged(fmt::format("a chain of {} states has not settled in {} steps",
                                            search.states, search.most_steps));
        }
        step(from, to);
    };
    std::vector<double> spare(search.states);
    const auto advance = [&](std::vector<double>& distribution, std::size_t count) {
        for (; count > 0; --count) {
            counted(distribution, spare);
            distribution.swap(spare);
        }
    };

    std::vector<double> start(search.states);
    start.front() = 1;
    advance(start, search.climb);
    stationary_distribution found =
        stationary_by_krylov(counted, std::move(start), krylov_tolerance);
    std::vector<double> before = rates(found.probability);
    if (std::all_of(before.begin(), before.end(), [](double rate) { return rate > common_rate; }))
        return found;

    // What lies below the tolerance is noise, and could swamp the true value for a long time.
    for (double& mass : found.probability) mass = mass < krylov_tolerance / 1e3 ? 0 : mass;
    for (std::size_t count = search.climb;; count += count / 2 + 1) {
        advance(found.probability, count);
        std::vector<double> after = rates(found.probability);
        if (rates_agree(before, after)) return found;
        before = std::move(after);
    }
}

}  // namespace crosspoint::analytical
