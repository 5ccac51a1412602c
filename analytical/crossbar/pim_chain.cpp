// The state is the length of each VOQ with traffic. A slot moves each by at most one, so the chain
// is banded.

#include <fmt/core.h>

#include <algorithm>
#include <crosspoint/analytical/crossbar.hpp>
#include <string>

#include "analytical/crossbar/pim_shape.hpp"
#include "analytical/crossbar/voq_lengths.hpp"
#include "analytical/markov/gth.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double max_entries = 2.5e7;
constexpr double max_operations = 1.1e10;

banded_matrix transitions(const voq_lengths& space, const voq_set_distribution& arrivals,
                          pim_matchings matchings) {
    banded_matrix chain(space.size(), space.band(), space.band());
    std::vector<bool> reached(space.size(), false);
    reached[0] = true;
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
        const std::size_t state = pending.back();
        pending.pop_back();
        const voq_set full = space.full(state);
        const voq_set waiting = space.holding(state, 1);
        for (const auto& [offered, offer_probability] : arrivals) {
            const std::size_t filled = state + space.distance(offered & ~full);
            for (const auto& [served, probability] : matchings.of(waiting | offered)) {
                const std::size_t next = filled - space.distance(served);
                chain(state, next) += offer_probability * probability;
                if (!reached[next]) pending.push_back(next);
                reached[next] = true;
            }
        }
    }
    // At full load an unreachable state may be closed. An exit makes it transient.
    for (std::size_t state = 1; state < space.size(); ++state) {
        if (!reached[state]) chain(state, state - 1) = 1;
    }
    return chain;
}

}  // namespace

pim_chain_result solve_pim_chain(const pim_crossbar& crossbar, const rate_matrix& rates,
                                 std::int64_t buffer) {
    require_shape(crossbar);
    require_rates(crossbar, rates);
    require_at_least("buffer", buffer, 0);
    const std::vector<voq_ports> voqs = voqs_with_traffic(rates);
    if (voqs.empty()) return {};
    if (buffer == 0) return {.loss = 1};

    const voq_lengths space(voqs, buffer);
    const std::string model = fmt::format("the chain of {} VOQs of {} cells", voqs.size(), buffer);
    const auto states = static_cast<double>(space.size());
    const auto band = static_cast<double>(space.band());
    require_within_limit(model, states * std::min(states, 2 * band + 1), "matrix entries",
                         max_entries);
    require_within_limit(model, states * band * band, "operations", max_operations);
    const stationary_distribution solved =
        gth(transitions(space, arrival_sets(rates, voqs), pim_matchings(crossbar, voqs)));
    pim_chain_result found = figures_of_lengths(space, rates, solved.probability);
    found.residual = solved.residual;
    return found;
}

}  // namespace crosspoint::analytical
