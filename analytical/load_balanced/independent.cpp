// With independent periods, the level is a channel group's queue with one channel and buffer b − 1.

#include <algorithm>
#include <crosspoint/analytical/multichannel.hpp>

#include "analytical/load_balanced/central_queue.hpp"
#include "analytical/markov/counts.hpp"
#include "analytical/multichannel/batch_cost.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double negligible = 1e-130;

/// What becomes of a cell, by the number of cells written before it in its period.
std::vector<path_tally> outcomes(const output_traffic& traffic, const channel_group_result& level) {
    std::vector<path_tally> by_ahead(traffic.senders.size());
    for (std::size_t ahead = 0; ahead < by_ahead.size(); ++ahead) {
        if (!traffic.buffer) {
            by_ahead[ahead] = {.accepted = 1,
                               .found = level.queue_mean + static_cast<double>(ahead)};
            continue;
        }
        for (std::size_t cells = 0; cells < level.queue_distribution.size(); ++cells) {
            by_ahead[ahead].add(level.queue_distribution[cells], cells + ahead, *traffic.buffer);
        }
    }
    return by_ahead;
}

std::vector<path_figures> paths_in_order(const output_traffic& traffic,
                                         const std::vector<path_tally>& by_ahead,
                                         const std::vector<write_turn>& order) {
    std::vector<path_figures> paths;
    count_window ahead{0, {1.0}};
    count_window behind;
    for (const auto& [position, sender] : order) {
        const std::size_t input = traffic.senders[sender];
        const double rate = traffic.rates[input];
        path_tally tally;
        for (std::size_t cells = ahead.first; cells < ahead.end(); ++cells) {
            const double weight = rate * ahead.mass[cells - ahead.first];
            tally.lost += weight * by_ahead[cells].lost;
            tally.accepted += weight * by_ahead[cells].accepted;
            tally.found += weight * by_ahead[cells].found;
        }
        tally.last_lost = tally.lost;
        paths.push_back(tally.figures(traffic, input, position, true));

        behind.mass.clear();
        behind.add(ahead, 0, 1 - rate);
        behind.add(ahead, 1, rate);
        behind.trim(negligible);
        std::swap(ahead, behind);
    }
    return paths;
}

channel_group group_of(const output_traffic& traffic) {
    return {1, traffic.buffer ? std::optional(*traffic.buffer - 1) : std::nullopt};
}

output_solution solve(const output_traffic& traffic, const std::vector<double>& batch,
                      const write_orders& orders) {
    const channel_group_result level = solve_batch_group(group_of(traffic), batch);
    const std::vector<path_tally> by_ahead = outcomes(traffic, level);
    output_solution solution{{}, level.residual};
    for (const auto& order : orders)
        solution.paths.push_back(paths_in_order(traffic, by_ahead, order));
    return solution;
}

}  // namespace

output_plan plan_independent(const output_traffic& traffic, std::size_t orders) {
    const std::vector<double> batch = batch_distribution(traffic.rates);
    const batch_cost level = cost_of_batch_group(group_of(traffic), batch);
    const auto senders = static_cast<double>(traffic.senders.size());
    const double per_path = 200 + 10 * std::min(senders, 100.0);
    return {level.operations + (traffic.buffer ? 4 * senders * level.lengths : 0) +
                static_cast<double>(orders) * senders * per_path,
            0,
            [&traffic, batch](const write_orders& given) { return solve(traffic, batch, given); }};
}

}  // namespace crosspoint::analytical
