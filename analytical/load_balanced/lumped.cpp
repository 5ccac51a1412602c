// Given the counts, identical inputs are exchangeable. So the counts of the d inputs ahead of a
// sender follow from those of the d + 1 ahead by leaving one out at random.

#include <algorithm>
#include <cmath>

#include "analytical/load_balanced/central_queue.hpp"
#include "analytical/load_balanced/input_chain.hpp"
#include "analytical/load_balanced/lumped_levels.hpp"

namespace crosspoint::analytical {
namespace {

/// Takes one input out of the counts: a random one, or a random one on the event that it sends.
void leave_one_out(identical_inputs& inputs, level_distribution& levels, bool must_send) {
    const identical_inputs all = inputs;
    --inputs.count;
    const double others = must_send ? 0 : 1;
    for (std::vector<double>& level : levels) {
        std::vector<double> fewer(inputs.phases());
        for (std::size_t senders = 0; senders <= inputs.count; ++senders) {
            for (std::size_t elsewhere = 0; senders + elsewhere <= inputs.count; ++elsewhere) {
                const auto from = [&](std::size_t ways, std::size_t phase) {
                    return static_cast<double>(ways) / static_cast<double>(all.count) *
                           level[phase];
                };
                const std::size_t same = all.phase(senders, elsewhere);
                fewer[inputs.phase(senders, elsewhere)] =
                    from(senders + 1, all.phase(senders + 1, elsewhere)) +
                    others * (from(elsewhere + 1, same + 1) +
                              from(all.count - senders - elsewhere, same));
            }
        }
        level = std::move(fewer);
    }
}

/// Σ lost(phase) · P(the packet ends before any input ahead sends again | phase)
double last_losses(const input_chain& chain, const identical_inputs& ahead,
                   const std::vector<double>& lost) {
    std::vector<double> silence(chain.states(), 1.0);
    small_matrix powers(chain.states(), std::vector<double>(ahead.count + 1, 1.0));
    double sum = 0;
    double ends_now = 1 - chain.outlasts();
    for (auto periods = static_cast<std::int64_t>(chain.longest_packet()); periods > 0; --periods) {
        for (std::size_t senders = 1; senders <= ahead.count; ++senders) {
            const std::size_t rest = ahead.count - senders;
            double silent = 0;
            for (std::size_t elsewhere = 0; elsewhere <= rest; ++elsewhere) {
                silent += lost[ahead.phase(senders, elsewhere)] * powers[1][elsewhere] *
                          powers[2][rest - elsewhere];
            }
            sum += ends_now * silent * powers[0][senders];
        }
        ends_now *= chain.outlasts();
        chain.extend_silence(silence);
        for (std::size_t state = 0; state < powers.size(); ++state) {
            for (std::size_t k = 1; k <= ahead.count; ++k)
                powers[state][k] = powers[state][k - 1] * silence[state];
        }
    }
    return sum;
}

path_tally tally_behind(const input_chain& chain, const identical_inputs& ahead,
                        const level_distribution& levels) {
    path_tally tally;
    std::vector<double> lost(ahead.phases(), 0.0);
    for (std::size_t level = 0; level < levels.size(); ++level) {
        for (std::size_t senders = 0; senders <= ahead.count; ++senders) {
            for (std::size_t k = ahead.phase(senders, 0); k < ahead.phase(senders + 1, 0); ++k) {
                tally.add(levels[level][k], level + senders, levels.size());
                if (level + senders >= levels.size()) lost[k] += levels[level][k];
            }
        }
    }
    tally.last_lost = last_losses(chain, ahead, lost);
    return tally;
}

output_solution solve(const output_traffic& traffic, const input_chain& chain,
                      const modelled_buffer& buffer) {
    const packet_input& input = traffic.inputs[0];
    identical_inputs ahead{traffic.ports(), input.start, input.end[0],
                           input.routing[traffic.output]};
    auto [levels, residual] = solve_lumped_levels(ahead, static_cast<std::size_t>(buffer.cells));

    std::vector<path_figures> positions(traffic.ports());
    while (ahead.count > 0) {
        leave_one_out(ahead, levels, ahead.count == traffic.ports());
        positions[ahead.count] =
            tally_behind(chain, ahead, levels).figures(traffic, 0, ahead.count, buffer.loses);
    }
    return {{positions}, residual};
}

}  // namespace

output_plan plan_lumped(const output_traffic& traffic) {
    const input_chain chain(traffic.inputs[0], traffic.output);
    const auto n = static_cast<double>(traffic.ports());
    const modelled_buffer buffer(traffic, level_decay({chain}, n));
    const double b = buffer.cells;

    const double cube = std::pow(n + 3, 3);
    const double steps = (n + 2 * lane_count) * (2 * b + 3 * std::log2(chain.longest_packet()) + 5);
    const double elimination = b * b / 2;
    const double packet_series = chain.longest_packet() * (cube + 500 * n);
    const double copies = 5 * b + lane_count * std::min(b, n) / 2 + 200;
    return {
        cube * (steps + elimination) + packet_series, sizeof(double) * (n + 2) * (n + 2) * copies,
        [&traffic, chain, buffer](const write_orders&) { return solve(traffic, chain, buffer); }};
}

}  // namespace crosspoint::analytical
