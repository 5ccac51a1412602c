// Section II of the paper, with its equation numbers. The level is taken before the read, the phase
// is the three inputs' states, and input 1 is the last of them to write.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <crosspoint/analytical/errors.hpp>
#include <numeric>
#include <stdexcept>

#include "analytical/arguments.hpp"
#include "analytical/load_balanced/input_chain.hpp"
#include "analytical/markov/gth.hpp"

namespace crosspoint::analytical {
namespace {

constexpr std::size_t printed_states = 4;
constexpr std::size_t printed_phases = printed_states * printed_states * printed_states;
constexpr double max_buffer = 200;
constexpr std::size_t max_level_steps = 2'000'000;

/// The part of a matrix in which no cell arrives (K), and the part in which one does (A).
using by_arrival = std::array<small_matrix, 2>;

small_matrix plus(small_matrix left, double factor, const small_matrix& right) {
    for (std::size_t from = 0; from < printed_states; ++from) {
        for (std::size_t to = 0; to < printed_states; ++to)
            left[from][to] += factor * right[from][to];
    }
    return left;
}

/// (5), between the slots of the period that come before and after.
by_arrival split(const small_matrix& before, const small_matrix& slot, const small_matrix& after) {
    small_matrix arrival(printed_states, std::vector<double>(printed_states, 0.0));
    arrival[0] = slot[0];
    return {product(product(before, plus(slot, -1, arrival)), after),
            product(product(before, arrival), after)};
}

small_matrix identity() {
    return {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
}

by_arrival writing_last(const small_matrix& slot) {
    return split(product(slot, slot), slot, identity());
}

/// (28) and (30): the periods in which input 1 starts a packet for output 0.
by_arrival starting_a_packet(const packet_input& input) {
    const small_matrix slot = slot_transitions(input);
    small_matrix starts(printed_states, std::vector<double>(printed_states, 0.0));
    for (std::size_t from = 1; from < printed_states; ++from) starts[from][0] = slot[from][0];
    starts[0][0] = std::min(slot[0][0], input.end[0] * input.start * input.routing[0]);
    const small_matrix others = plus(slot, -1, starts);

    const by_arrival in_last_slot = split(product(slot, slot), starts, identity());
    const by_arrival earlier =
        split(plus(product(slot, starts), 1, product(starts, others)), others, identity());
    return {plus(in_last_slot[0], 1, earlier[0]), plus(in_last_slot[1], 1, earlier[1])};
}

/// The QBD-like process of (8), (13) or (31), by what input 1 does. Vectors are [level][phase].
class level_process {
public:
    level_process(const std::vector<packet_input>& inputs, const by_arrival& tagged,
                  std::size_t buffer)
        : buffer_(buffer) {
        const small_matrix first = slot_transitions(inputs[0]);
        const small_matrix second = slot_transitions(inputs[2]);
        const std::array<by_arrival, 3> factors{split(identity(), first, product(first, first)),
                                                tagged, split(second, second, second)};
        for (std::size_t senders = 0; senders < blocks_.size(); ++senders) {
            blocks_[senders].assign(printed_phases, std::vector<double>(printed_phases, 1.0));
            for (std::size_t input = 0, digit = 1; input < 3; ++input, digit *= printed_states) {
                const small_matrix& factor = factors[input][senders >> input & 1U];
                for (std::size_t entry = 0; entry < printed_phases * printed_phases; ++entry) {
                    const std::size_t from = entry / printed_phases;
                    const std::size_t to = entry % printed_phases;
                    blocks_[senders][from][to] *=
                        factor[from / digit % printed_states][to / digit % printed_states];
                }
            }
        }
    }

    /// (9) and (10)
    [[nodiscard]] small_matrix stationary() const {
        banded_matrix chain((buffer_ + 1) * printed_phases, 2 * printed_phases, 4 * printed_phases);
        for (std::size_t state = 0; state < chain.size(); ++state) {
            for (std::size_t senders = 0; senders < blocks_.size(); ++senders) {
                const std::size_t first =
                    std::min(offered(state / printed_phases, senders), buffer_) * printed_phases;
                for (std::size_t to = 0; to < printed_phases; ++to)
                    chain(state, first + to) += blocks_[senders][state % printed_phases][to];
            }
        }
        const std::vector<double> solved = gth(chain).probability;
        small_matrix levels;
        for (auto level = solved.begin(); level != solved.end(); level += printed_phases)
            levels.emplace_back(level, level + printed_phases);
        return levels;
    }

    /// Advances one period and returns the probability that input 1 lost a cell in it, as in (16)
    /// and (17). With `absorb`, that probability leaves the vector.
    double advance(small_matrix& levels, bool absorb) const {
        small_matrix next(levels.size(), std::vector<double>(printed_phases, 0.0));
        double lost = 0;
        for (std::size_t senders = 0; senders < blocks_.size(); ++senders) {
            const small_matrix moved = product(levels, blocks_[senders]);
            for (std::size_t level = 0; level <= buffer_; ++level) {
                const std::size_t cells = offered(level, senders);
                const bool loses = cells > buffer_ && (senders & 2U) != 0;
                if (loses) lost += std::reduce(moved[level].begin(), moved[level].end());
                if (loses && absorb) continue;
                std::vector<double>& target = next[std::min(cells, buffer_)];
                std::transform(target.begin(), target.end(), moved[level].begin(), target.begin(),
                               std::plus<>{});
            }
        }
        levels = std::move(next);
        return lost;
    }

private:
    static std::size_t offered(std::size_t level, std::size_t senders) {
        return std::max<std::size_t>(level, 1) - 1 + std::popcount(senders);
    }

    std::size_t buffer_;
    std::array<small_matrix, 8> blocks_;  ///< By the set of inputs that send, as bits.
};

double total_of(const small_matrix& levels) {
    double total = 0;
    for (const auto& level : levels) total += std::reduce(level.begin(), level.end());
    return total;
}

/// (20), as the series of its inverse. (11) ends the process where a packet for output 0 ends.
double absorbed_by_loss(const std::vector<packet_input>& inputs, small_matrix levels) {
    const double started = total_of(levels);
    if (started == 0) return 0;
    // The series runs until nearly every packet has been followed by the end of one for output 0.
    const double packets = cell_rates(inputs[1])[0] * inputs[1].end[0];
    require_within_limit("equation (20) at this load",
                         10 * static_cast<double>(levels.size()) / packets, "steps",
                         max_level_steps);
    small_matrix revised = slot_transitions(inputs[1]);
    revised[0] = {1 - inputs[1].end[0], 0, 0, 0};
    const level_process packet(inputs, writing_last(revised), levels.size() - 1);
    double lost = 0;
    for (std::size_t work = 0; total_of(levels) > 1e-13 * lost + 1e-120; work += levels.size()) {
        if (work > max_level_steps) {
            throw not_converged(
                fmt::format("equation (20) has {:.3g} of the packets left to absorb",
                            total_of(levels) / started));
        }
        lost += packet.advance(levels, true);
    }
    return lost / started;
}

}  // namespace

load_balanced_equations load_balanced_as_printed(const std::vector<packet_input>& inputs,
                                                 std::int64_t buffer) {
    require_inputs(inputs);
    if (inputs.size() != 3 || buffer < 2) {
        throw solver_error("the paper's equations are for 3 ports and a buffer of at least 2");
    }
    require_within_limit("the paper's model", static_cast<double>(buffer), "cells of buffer",
                         max_buffer);
    const level_process cells(inputs, writing_last(slot_transitions(inputs[1])), buffer);
    small_matrix steady = cells.stationary();
    small_matrix at_start = steady;
    level_process(inputs, starting_a_packet(inputs[1]), buffer).advance(at_start, false);
    return {cells.advance(steady, false), absorbed_by_loss(inputs, at_start)};
}

}  // namespace crosspoint::analytical
