// With independent periods, the level is a channel group's queue with one channel and buffer b − 1.

#include <algorithm>
#include <crosspoint/analytical/multichannel.hpp>

#include "analytical/load_balanced/central_queue.hpp"
#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double negligible = 1e-130;

/// What becomes of a cell, by the number of cells written before it in its period.
std::vector<path_tally> outcomes(const output_traffic& traffic, const channel_group_result& level) {
    std::vector<path_tally> by_ahead(traffic.ports());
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
                                         const std::vector<std::size_t>& order) {
    std::vector<path_figures> paths;
    count_window ahead{0, {1.0}};
    for (const std::size_t input : order) {
        const double rate = traffic.rates[input];
        path_tally tally;
        for (std::size_t cells = ahead.first; cells < ahead.end(); ++cells) {
            const double weight = rate * ahead.mass[cells - ahead.first];
            tally.lost += weight * by_ahead[cells].lost;
            tally.accepted += weight * by_ahead[cells].accepted;
            tally.found += weight * by_ahead[cells].found;
        }
        tally.last_lost = tally.lost;
        paths.push_back(tally.figures(traffic, input, paths.size(), true));

        count_window behind;
        behind.add(ahead, 0, 1 - rate);
        behind.add(ahead, 1, rate);
        behind.trim(negligible);
        ahead = std::move(behind);
    }
    return paths;
}

output_solution solve(const output_traffic& traffic, const write_orders& orders) {
    channel_group group;
    if (traffic.buffer) group.buffer = *traffic.buffer - 1;
    const channel_group_result level = solve_batch_group(group, batch_distribution(traffic.rates));
    const std::vector<path_tally> by_ahead = outcomes(traffic, level);
    output_solution solution{{}, level.residual};
    for (const auto& order : orders)
        solution.paths.push_back(paths_in_order(traffic, by_ahead, order));
    return solution;
}

}  // namespace

output_plan plan_independent(const output_traffic& traffic, std::size_t orders) {
    const auto paths = static_cast<double>(orders * traffic.ports());
    constexpr double per_path = 4000;
    return {paths * per_path, paths * sizeof(path_figures),
            [&traffic](const write_orders& given) { return solve(traffic, given); }};
}

}  // namespace crosspoint::analytical
