// A state is a number for the VOQs' lengths and one for the pointers. Given the arrivals a slot is
// certain, so each state has one move for each set of them.

#include "analytical/crossbar/islip_chain.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "analytical/crossbar/pim_shape.hpp"
#include "analytical/crossbar/voq_lengths.hpp"
#include "analytical/markov/rare_tail.hpp"

namespace crosspoint::analytical {
namespace {

struct islip_slot {
    voq_set served = 0;
    std::size_t pointers = 0;
};

/// The pointers are digits: first each output's, in base `inputs`, and then each input's.
class islip_rule {
public:
    islip_rule(const pim_crossbar& crossbar, std::vector<voq_ports> voqs)
        : crossbar_(crossbar), voqs_(std::move(voqs)) {}

    [[nodiscard]] double settings() const {
        return std::pow(crossbar_.inputs, crossbar_.outputs) *
               std::pow(crossbar_.outputs, crossbar_.inputs);
    }

    islip_slot of(voq_set requests, std::size_t pointers) {
        const auto [place, is_new] = known_.try_emplace({requests, pointers});
        if (is_new) place->second = schedule(requests, pointers);
        return place->second;
    }

private:
    [[nodiscard]] int base_of(int digit) const {
        return digit < crossbar_.outputs ? crossbar_.inputs : crossbar_.outputs;
    }

    // Of the VOQs that share a port on the side `port`, the one that is next after its pointer.
    [[nodiscard]] voq_set picks(voq_set among, int voq_ports::*port, int voq_ports::*other,
                                const int* pointers, int others) const {
        const auto turn = [&](const voq_ports& voq) {
            return (voq.*other + others - pointers[voq.*port]) % others;
        };
        voq_set picked = among;
        for (std::size_t v = 0; v < voqs_.size(); ++v) {
            for (std::size_t w = 0; w < voqs_.size(); ++w) {
                if ((among >> w & 1U) != 0 && voqs_[w].*port == voqs_[v].*port &&
                    turn(voqs_[w]) < turn(voqs_[v]))
                    picked &= ~(voq_set{1} << v);
            }
        }
        return picked;
    }

    [[nodiscard]] voq_set sharing_a_port(const voq_ports& voq) const {
        voq_set set = 0;
        for (std::size_t v = 0; v < voqs_.size(); ++v) {
            if (voqs_[v].input == voq.input || voqs_[v].output == voq.output) set |= 1U << v;
        }
        return set;
    }

    [[nodiscard]] islip_slot schedule(voq_set requests, std::size_t pointers) const {
        const int digits = crossbar_.inputs + crossbar_.outputs;
        std::vector<int> now;
        for (int digit = 0; digit < digits; pointers /= base_of(digit++))
            now.push_back(static_cast<int>(pointers % base_of(digit)));
        std::vector<int> next = now;
        islip_slot slot;
        for (int iteration = 0; iteration < crossbar_.iterations && requests != 0; ++iteration) {
            const voq_set grants = picks(requests, &voq_ports::output, &voq_ports::input,
                                         now.data(), crossbar_.inputs);
            const voq_set matches = picks(grants, &voq_ports::input, &voq_ports::output,
                                          &now[crossbar_.outputs], crossbar_.outputs);
            slot.served |= matches;
            for (std::size_t v = 0; v < voqs_.size(); ++v) {
                if ((matches >> v & 1U) == 0) continue;
                const auto [input, output] = voqs_[v];
                requests &= ~sharing_a_port(voqs_[v]);
                if (iteration > 0) continue;
                next[output] = (input + 1) % crossbar_.inputs;
                next[crossbar_.outputs + input] = (output + 1) % crossbar_.outputs;
            }
        }
        for (int digit = digits; digit-- > 0;)
            slot.pointers = slot.pointers * base_of(digit) + next[digit];
        return slot;
    }

    pim_crossbar crossbar_;
    std::vector<voq_ports> voqs_;
    std::map<std::pair<voq_set, std::size_t>, islip_slot> known_;
};

}  // namespace

pim_chain_result solve_islip_chain(const pim_crossbar& crossbar, const rate_matrix& rates,
                                   std::int64_t buffer) {
    require_shape(crossbar);
    require_rates(crossbar, rates);
    require_at_least("buffer", buffer, 1);
    const auto is_full = [](const auto& row) { return std::reduce(row.begin(), row.end()) >= 1; };
    if (crossbar.inputs_choose_first || std::any_of(rates.begin(), rates.end(), is_full))
        throw std::invalid_argument("outputs must grant first, and each load must be below 1");
    const std::vector<voq_ports> voqs = voqs_with_traffic(rates);
    if (voqs.empty()) return {};
    const voq_lengths space(voqs, buffer);
    islip_rule rule(crossbar, voqs);
    require_within_limit("the chain of an iSLIP switch",
                         rule.settings() * static_cast<double>(space.size()), "states", 1.2e5);
    const auto settings = static_cast<std::size_t>(rule.settings());

    // Many inputs give each state many moves, and a long buffer needs many steps.
    const voq_set_distribution arrivals = arrival_sets(rates, voqs);
    const auto levels = static_cast<std::size_t>(buffer) + 1;
    require_within_limit("the chain of an iSLIP switch",
                         static_cast<double>(settings * space.size() * arrivals.size() * levels),
                         "moves to fill a buffer", 1e7);

    // Only the states that the empty switch can reach are numbered.
    std::vector<std::size_t> states{0};
    std::vector<std::int32_t> numbers(settings * space.size(), -1);
    numbers[0] = 0;
    std::vector<std::int32_t> targets;
    for (std::size_t number = 0; number < states.size(); ++number) {
        const std::size_t lengths = states[number] / settings;
        for (const auto& [offered, probability] : arrivals) {
            const islip_slot slot =
                rule.of(space.holding(lengths, 1) | offered, states[number] % settings);
            const std::size_t filled = lengths + space.distance(offered & ~space.full(lengths));
            const std::size_t next =
                (filled - space.distance(slot.served)) * settings + slot.pointers;
            if (numbers[next] < 0) {
                numbers[next] = static_cast<std::int32_t>(states.size());
                states.push_back(next);
            }
            targets.push_back(numbers[next]);
        }
    }

    std::vector<double> chances;
    for (const auto& [offered, probability] : arrivals) chances.push_back(probability);
    const chain_step step = [&](const std::vector<double>& from, std::vector<double>& to) {
        std::fill(to.begin(), to.end(), 0.0);
        auto target = targets.begin();
        for (const double mass : from) {
            for (const double chance : chances) to[*target++] += mass * chance;
        }
    };
    const auto figures = [&](const std::vector<double>& distribution) {
        std::vector<double> by_lengths(space.size());
        for (std::size_t number = 0; number < states.size(); ++number)
            by_lengths[states[number] / settings] += distribution[number];
        return figures_of_lengths(space, rates, by_lengths);
    };
    constexpr std::size_t most_moves = 2'000'000'000;
    const stationary_distribution solved = stationary_with_rare_tail(
        step, [&](const auto& distribution) { return std::vector{figures(distribution).loss}; },
        {states.size(), 8 * levels, std::min<std::size_t>(50'000, most_moves / targets.size())});
    pim_chain_result found = figures(solved.probability);
    found.residual = solved.residual;
    return found;
}

}  // namespace crosspoint::analytical
