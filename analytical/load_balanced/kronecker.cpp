// The paths through a VOQ with unequal inputs, from its Kronecker chain.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "analytical/arguments.hpp"
#include "analytical/load_balanced/central_queue.hpp"
#include "analytical/load_balanced/input_chain.hpp"
#include "analytical/load_balanced/kronecker_chain.hpp"

namespace crosspoint::analytical {
namespace {

/// Σ lost(states of those ahead) · P(the packet ends before any of them sends again). The first
/// input ahead is the lowest digit of the index.
double last_losses(const input_chain& own, const std::vector<const input_chain*>& ahead,
                   const std::vector<double>& lost) {
    small_matrix silences;
    for (const input_chain* chain : ahead) silences.emplace_back(chain->states(), 1.0);
    std::vector<double> folded;
    double sum = 0;
    double ends_now = 1 - own.outlasts();
    for (auto periods = static_cast<std::int64_t>(own.longest_packet()); periods > 0; --periods) {
        folded = lost;
        for (std::size_t k = 0; k < ahead.size(); ++k) {
            const std::vector<double>& silence = silences[k];
            const std::size_t rest = folded.size() / silence.size();
            for (std::size_t r = 0; r < rest; ++r) {
                folded[r] = std::inner_product(silence.begin(), silence.end(),
                                               &folded[r * silence.size()], 0.0);
            }
            folded.resize(rest);
            ahead[k]->extend_silence(silences[k]);
        }
        sum += ends_now * folded[0];
        ends_now *= own.outlasts();
    }
    return sum;
}

/// The tally of each sender, in the order of `sequence`, which holds indices of `chains`.
std::vector<path_tally> tally_in_order(const kronecker_chain& voq,
                                       const std::vector<double>& probability,
                                       const std::vector<input_chain>& chains,
                                       const std::vector<std::size_t>& sequence) {
    std::vector<path_tally> tallies(sequence.size());
    small_matrix lost;
    std::size_t combinations = 1;
    for (const std::size_t chain : sequence) {
        lost.emplace_back(combinations, 0.0);
        combinations *= chains[chain].states();
    }
    for (std::size_t phase = 0; phase < voq.phases(); ++phase) {
        std::size_t written = 0;
        std::size_t states_ahead = 0;
        for (std::size_t turn = 0; turn < sequence.size(); ++turn) {
            const std::size_t state = voq.state(phase, sequence[turn]);
            for (std::size_t level = 0; state == 0 && level < voq.levels(); ++level) {
                const double here = probability[phase * voq.levels() + level];
                tallies[turn].add(here, level + written, voq.levels());
                if (level + written >= voq.levels()) lost[turn][states_ahead] += here;
            }
            if (state == 0) ++written;
            states_ahead += state * lost[turn].size();
        }
    }
    std::vector<const input_chain*> ahead;
    for (std::size_t turn = 0; turn < sequence.size(); ++turn) {
        tallies[turn].last_lost = last_losses(chains[sequence[turn]], ahead, lost[turn]);
        ahead.push_back(&chains[sequence[turn]]);
    }
    return tallies;
}

output_solution solve(const output_traffic& traffic, const std::vector<input_chain>& chains,
                      double decay, const modelled_buffer& buffer, const write_orders& orders) {
    kronecker_chain voq(chains, static_cast<std::size_t>(buffer.cells), decay);
    const stationary_distribution solved = voq.solve();

    output_solution solution{{}, solved.residual};
    // With few senders, many stages have them in the same sequence.
    std::map<std::vector<std::size_t>, std::vector<path_tally>> known;
    for (const auto& order : orders) {
        std::vector<std::size_t> sequence(order.size());
        std::transform(order.begin(), order.end(), sequence.begin(),
                       [](write_turn turn) { return turn.sender; });
        std::vector<path_tally>& tallies = known[sequence];
        if (tallies.empty()) tallies = tally_in_order(voq, solved.probability, chains, sequence);
        auto& paths = solution.paths.emplace_back();
        for (const auto& [position, sender] : order) {
            paths.push_back(tallies[paths.size()].figures(traffic, traffic.senders[sender],
                                                          position, buffer.loses));
        }
    }
    return solution;
}

/// Throws too_large where even the estimate of the cost would be slow.
void require_few_phases(const output_traffic& traffic) {
    constexpr double products_per_chain = 1000;
    const std::string model =
        fmt::format("a load-balanced switch of {} unequal inputs", traffic.ports());
    double phases = 1;
    double planning = 0;
    for (const std::size_t input : traffic.senders) {
        const auto states =
            static_cast<double>(input_chain::count_states(traffic.inputs[input], traffic.output));
        require_within_limit(model, phases *= states, "phases or more", 1e7);
        planning += products_per_chain * std::pow(states, 3) * static_cast<double>(traffic.ports());
    }
    require_within_limit(model, planning, "operations to size its chains", 3e9);
}

}  // namespace

output_plan plan_kronecker(const output_traffic& traffic) {
    require_few_phases(traffic);
    std::vector<input_chain> chains;
    double phases = 1;
    double per_state = 30;
    double longest = 1;
    for (const std::size_t input : traffic.senders) {
        const input_chain& chain = chains.emplace_back(traffic.inputs[input], traffic.output);
        phases *= static_cast<double>(chain.states());
        per_state += 2 * static_cast<double>(chain.states());
        longest = std::max(longest, chain.longest_packet());
    }
    const double decay = level_decay(chains, 1);
    const modelled_buffer buffer(traffic, decay);
    const double states = phases * buffer.cells;
    const double steps = 60 + 10 * buffer.cells + 5 * std::sqrt(longest);
    const double sequences = std::min(static_cast<double>(traffic.ports()),
                                      std::tgamma(static_cast<double>(chains.size() + 1)));
    const double tallying = sequences * (10 * states + longest * (2 * phases + 100 * per_state));
    return {states * per_state * steps + tallying, sizeof(double) * 12 * states,
            [&traffic, chains, decay, buffer](const write_orders& orders) {
                return solve(traffic, chains, decay, buffer, orders);
            }};
}

}  // namespace crosspoint::analytical
