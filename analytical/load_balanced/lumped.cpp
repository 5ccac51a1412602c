// Given the counts, identical inputs are exchangeable. So the counts of the d inputs ahead of a
// sender follow from those of the d + 1 ahead by leaving one out at random.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytical/load_balanced/central_queue.hpp"
#include "analytical/load_balanced/input_chain.hpp"
#include "analytical/load_balanced/lumped_levels.hpp"

namespace crosspoint::analytical {
namespace {

/// Takes one input out of the counts: a random one, or a random one on the event that it sends.
void leave_one_out(const phase_grid& all, const phase_grid& rest, level_distribution& levels,
                   bool must_send) {
    const double each = 1 / static_cast<double>(all.inputs());
    const double others = must_send ? 0 : 1;
    for (std::vector<double>& level : levels) {
        if (level.empty()) continue;
        const auto from = [&](std::size_t ways, std::size_t senders, std::size_t idle) {
            return all.holds(senders, idle)
                       ? static_cast<int>(ways) * each * level[all.phase(senders, idle)]
                       : 0;
        };
        std::vector<double> fewer(rest.phases());
        for (std::size_t senders = 0; senders < rest.senders().end; ++senders) {
            const count_range row = rest.idle(senders);
            for (std::size_t idle = row.first; idle < row.end; ++idle) {
                fewer[rest.phase(senders, idle)] =
                    from(senders + 1, senders + 1, idle) +
                    others * (from(idle + 1, senders, idle + 1) +
                              from(all.inputs() - senders - idle, senders, idle));
            }
        }
        level = std::move(fewer);
    }
}

/// Σ lost(phase) · P(the packet ends before any input ahead sends again | phase)
double last_losses(const input_chain& chain, const phase_grid& ahead,
                   const std::vector<double>& lost) {
    std::vector<double> silence(chain.states(), 1.0);
    small_matrix powers(chain.states(), std::vector<double>(ahead.inputs() + 1, 1.0));
    double sum = 0;
    double lasts = 1;
    for (auto periods = static_cast<std::int64_t>(chain.longest_packet()); periods > 0; --periods) {
        double silent = 0;
        for (std::size_t senders = 1; senders < ahead.senders().end; ++senders) {
            const count_range row = ahead.idle(senders);
            double others_silent = 0;
            for (std::size_t idle = row.first; idle < row.end; ++idle) {
                others_silent += lost[ahead.phase(senders, idle)] * powers[2][idle] *
                                 powers[1][ahead.inputs() - senders - idle];
            }
            silent += others_silent * powers[0][senders];
        }
        sum += lasts * (1 - chain.outlasts()) * silent;
        lasts *= chain.outlasts();
        if (lasts * silent <= 1e-16 * sum) break;
        chain.extend_silence(silence);
        for (std::size_t state = 0; state < powers.size(); ++state) {
            for (std::size_t k = 1; k <= ahead.inputs(); ++k)
                powers[state][k] = powers[state][k - 1] * silence[state];
        }
    }
    return sum;
}

path_tally tally_behind(const input_chain& chain, const phase_grid& ahead,
                        const level_distribution& levels, bool loses) {
    path_tally tally;
    std::vector<double> lost(ahead.phases(), 0.0);
    for (std::size_t level = 0; level < levels.size(); ++level) {
        if (levels[level].empty()) continue;
        for (std::size_t senders = 0; senders < ahead.senders().end; ++senders) {
            const count_range row = ahead.idle(senders);
            const std::size_t first = ahead.phase(senders, row.first);
            const double* const here = &levels[level][first];
            tally.add(std::reduce(here, here + row.size()), level + senders, levels.size());
            if (level + senders < levels.size()) continue;
            for (std::size_t k = 0; k < row.size(); ++k) lost[first + k] += here[k];
        }
    }
    if (loses) tally.last_lost = last_losses(chain, ahead, lost);
    return tally;
}

/// Levels too low for any cell to be lost count only by their mean, which their two ends can keep.
void merge_low_levels(level_distribution& levels, std::size_t most_senders) {
    const std::size_t last = levels.size() - 1 - std::min(levels.size() - 1, most_senders);
    for (std::size_t level = 1; level < last; ++level) {
        const std::vector<double> between = std::move(levels[level]);
        const double upper = static_cast<double>(level) / static_cast<double>(last);
        for (std::size_t phase = 0; phase < between.size(); ++phase) {
            levels[0][phase] += (1 - upper) * between[phase];
            levels[last][phase] += upper * between[phase];
        }
    }
}

output_solution solve(const output_traffic& traffic, identical_inputs ahead,
                      const input_chain& chain, const modelled_buffer& buffer, double decay) {
    auto [levels, residual] =
        solve_lumped_levels(ahead, static_cast<std::size_t>(buffer.cells), decay);
    phase_grid grid(ahead);
    merge_low_levels(levels, grid.senders().end);

    std::vector<path_figures> positions(traffic.ports());
    while (ahead.count-- > 0) {
        const phase_grid all = std::exchange(grid, phase_grid(ahead));
        leave_one_out(all, grid, levels, all.inputs() == traffic.ports());
        positions[ahead.count] = tally_behind(chain, grid, levels, buffer.loses)
                                     .figures(traffic, 0, ahead.count, buffer.loses);
    }
    return {{positions}, residual};
}

/// Phases are left out only far below the rarest event that is asked for: a loss, a meeting of two
/// cells in light traffic, or a period without a sender in overload.
identical_inputs inputs_of(const output_traffic& traffic, const modelled_buffer& buffer,
                           double decay) {
    const auto n = static_cast<double>(traffic.ports());
    const double full = buffer.loses ? std::exp(-decay * buffer.cells) : 1;
    const double meeting = std::pow(std::min(1.0, n * traffic.rates[0]), 2);
    const double quiet = std::max(1e-30, std::pow(1 - traffic.rates[0], n));
    const packet_input& input = traffic.inputs[0];
    return {traffic.ports(), input.start, input.end[0], input.routing[traffic.output],
            std::max(1e-140, 1e-20 * full * meeting * quiet)};
}

}  // namespace

output_plan plan_lumped(const output_traffic& traffic) {
    const input_chain chain(traffic.inputs[0], traffic.output);
    const auto n = static_cast<double>(traffic.ports());
    const double decay = level_decay({chain}, n);
    const modelled_buffer buffer(traffic, decay);
    const identical_inputs inputs = inputs_of(traffic, buffer, decay);
    output_plan plan{.solve = [=, &traffic](const write_orders&) {
        return solve(traffic, inputs, chain, buffer, decay);
    }};

    const phase_grid grid(inputs);
    const auto phases = static_cast<double>(grid.phases());
    const double b = buffer.cells;
    if (buffer.loses) plan.operations = n * chain.longest_packet() * (phases + 10 * n + 200) / 2;
    plan.bytes = 100 * (b + phases);
    if (stays_at_top(inputs, static_cast<std::size_t>(b))) {
        plan.operations += n * (b + 20 * phases);
        return plan;
    }
    const auto quiet = static_cast<double>(grid.idle(0).size());
    const double ahead = std::min(b, static_cast<double>(grid.senders().end));
    const double climb = std::min(b, 200 / (1 - chain.outlasts()));
    const double doublings = std::log2(chain.longest_packet()) + 1;
    const double steps =
        (quiet + lane_count) * (2 * climb + 4 * doublings) + lane_count * (2 * b + 4 * climb);
    plan.operations += steps * (count_step(inputs, n).operations() + 200) +
                       b * (climb - climb * climb / (2 * b) + 3) * std::pow(quiet + 2, 3) +
                       n * (b + 20 * ahead * phases);
    plan.bytes +=
        sizeof(double) * (phases * (b + lane_count * (ahead + 8)) +
                          quiet * quiet * (b + 5 * climb) + 40 * b + 6 * doublings * n * quiet);
    return plan;
}

}  // namespace crosspoint::analytical
