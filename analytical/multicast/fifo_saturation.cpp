#include "analytical/multicast/fifo_saturation.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <unordered_map>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/matrix_free.hpp"

namespace crosspoint::analytical {
namespace {

constexpr int most_heads = 10;
constexpr std::size_t most_head_outcomes = 3'000'000;

// For each output, the set of the heads that still need it.
using head_needs = std::u16string;

std::uint64_t stirred(std::uint64_t value) {
    value = (value + 1) * 0x9e3779b97f4a7c15;
    return value ^ value >> 29;
}

// Renumbers the heads by what surrounds them, and sorts the outputs. Any renumbering keeps the
// chain exact; this one brings nearly all the states that differ only in their numbers together.
head_needs renumbered(head_needs needs, int heads) {
    std::array<std::uint64_t, most_heads> colours{};
    for (int round = 0; round < 3; ++round) {
        std::array<std::uint64_t, most_heads> refined{};
        for (const unsigned asking : needs) {
            std::uint64_t colour = 0;
            for (unsigned rest = asking; rest != 0; rest &= rest - 1)
                colour += stirred(colours[std::countr_zero(rest)]);
            for (unsigned rest = asking; rest != 0; rest &= rest - 1)
                refined[std::countr_zero(rest)] += stirred(colour);
        }
        colours = refined;
    }
    std::array<int, most_heads> ranks{};
    for (int head = 0; head < heads; ++head) {
        for (int other = 0; other < head; ++other)
            ++ranks[colours[other] <= colours[head] ? head : other];
    }
    for (char16_t& asking : needs) {
        unsigned moved = 0;
        for (unsigned rest = asking; rest != 0; rest &= rest - 1)
            moved |= 1U << ranks[std::countr_zero(rest)];
        asking = static_cast<char16_t>(moved);
    }
    std::sort(needs.begin(), needs.end());
    return needs;
}

// A state moves by the outputs' grants if every head needs something, and otherwise by one new
// head. A slot is a round of grants, and the new heads that follow it.
class head_chain {
public:
    explicit head_chain(const multicast_switch& shape) : shape_(shape) {
        number_of(head_needs(static_cast<std::size_t>(shape.outputs), 0));
        for (std::uint32_t from = 0; from < states_.size() && is_complete(); ++from) {
            const head_needs needs = states_[from];
            const unsigned busy = std::accumulate(needs.begin(), needs.end(), 0U, std::bit_or{});
            const bool is_whole = std::popcount(busy) == shape.inputs;
            if (is_whole) {
                grant(needs, 0, 1);
            } else {
                draw_head(needs, 1U << std::countr_one(busy), 0, shape.fanout, 1);
            }
            const auto asked = shape.outputs - std::count(needs.begin(), needs.end(), 0);
            copies_.push_back(is_whole ? static_cast<double>(asked) : 0);
            for (const auto& [to, chance] : std::exchange(outcomes_, {}))
                (is_whole ? grants_ : new_heads_).push_back({from, to, chance});
        }
    }

    /// False if it grew too large, and was left unfinished.
    [[nodiscard]] bool is_complete() const { return outcomes_seen_ <= most_head_outcomes; }

    [[nodiscard]] series first_heads() const {
        series mass(states_.size());
        mass.front() = 1;
        replace_heads(mass);
        return mass;
    }

    void step(const series& from, series& to) const {
        to.assign(from.size(), 0);
        for (const move& each : grants_) to[each.to] += each.chance * from[each.from];
        replace_heads(to);
    }

    [[nodiscard]] double copies(const series& mass) const { return dot(mass, copies_); }

private:
    struct move {
        std::uint32_t from = 0;
        std::uint32_t to = 0;
        double chance = 0;
    };

    std::uint32_t number_of(const head_needs& needs) {
        const auto [found, is_new] =
            numbers_.try_emplace(renumbered(needs, shape_.inputs), states_.size());
        if (is_new) states_.push_back(found->first);
        return found->second;
    }

    void add_outcome(const head_needs& needs, double chance) {
        outcomes_[number_of(needs)] += chance;
        outcomes_seen_ += 1 + needs.size() / 16;
    }

    // Equal outputs are adjacent. Their grants are taken in ascending order, and counted for all
    // the orders in which they could come: `run` equal outputs so far, `repeats` with one grant.
    void grant(head_needs needs, std::size_t output, double chance, unsigned last = 0, int run = 0,
               int repeats = 0) {
        while (output < needs.size() && needs[output] == 0) ++output;
        if (output == needs.size()) {
            add_outcome(needs, chance);
            return;
        }
        const unsigned asking = needs[output];
        if (run > 0 && (needs[output - 1] | last) != asking) last = run = 0;
        for (unsigned rest = asking; rest != 0; rest &= rest - 1) {
            const unsigned winner = 1U << std::countr_zero(rest);
            if (winner < last) continue;
            const int same = winner == last ? repeats + 1 : 1;
            needs[output] = static_cast<char16_t>(asking - winner);
            grant(needs, output + 1, chance * (run + 1) / same / std::popcount(asking), winner,
                  run + 1, same);
        }
    }

    // Spreads `left` more of the new head's outputs over the runs of equal ones from `output` on.
    void draw_head(head_needs needs, unsigned head, std::size_t output, int left, double chance) {
        if (left == 0) {
            add_outcome(needs, chance);
            return;
        }
        const std::size_t end =
            std::min(needs.size(), needs.find_first_not_of(needs[output], output));
        const series here = hypergeometric(needs.size() - output, end - output, left);
        for (int count = 0; count <= left && output + count <= end; ++count) {
            if (count > 0) needs[output + count - 1] |= static_cast<char16_t>(head);
            if (here[count] > 0) draw_head(needs, head, end, left - count, chance * here[count]);
        }
    }

    void replace_heads(series& mass) const {
        for (int head = 0; head < shape_.inputs; ++head) {
            series next = mass;
            for (const move& each : new_heads_) next[each.from] = 0;
            for (const move& each : new_heads_) next[each.to] += each.chance * mass[each.from];
            mass.swap(next);
        }
    }

    multicast_switch shape_;
    std::vector<head_needs> states_;
    std::unordered_map<head_needs, std::uint32_t> numbers_;
    series copies_;
    std::map<std::uint32_t, double> outcomes_;
    std::size_t outcomes_seen_ = 0;
    std::vector<move> grants_;
    std::vector<move> new_heads_;
};

// The chain's size is not known until it is built. This spares the hopeless attempts.
bool may_fit_head_chain(const multicast_switch& shape) {
    return shape.inputs <= most_heads && shape.outputs <= 128 &&
           (shape.inputs <= 3 || shape.inputs * shape.fanout <= 24);
}

}  // namespace

std::optional<multicast_saturation> solve_multicast_saturation(const multicast_switch& shape) {
    require_at_least("inputs", shape.inputs, 1);
    require_at_least("fanout", shape.fanout, 1);
    require_at_least("outputs", shape.outputs, shape.fanout);
    // A lone head is served whole.
    if (shape.inputs == 1) return {{static_cast<double>(shape.fanout)}};
    if (!may_fit_head_chain(shape)) return std::nullopt;
    const head_chain chain(shape);
    if (!chain.is_complete()) return std::nullopt;
    const stationary_distribution stationary = stationary_by_krylov(
        [&](const series& from, series& to) { chain.step(from, to); }, chain.first_heads(), 1e-12);
    return {{chain.copies(stationary.probability) / shape.inputs, stationary.residual}};
}

}  // namespace crosspoint::analytical
