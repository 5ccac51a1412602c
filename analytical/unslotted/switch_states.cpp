#include "analytical/unslotted/switch_states.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <unordered_map>

namespace crosspoint::analytical::unslotted {
namespace {

constexpr std::size_t most_ports = 8;
constexpr std::size_t most_bursts = 8;

// The inputs whose heads are at one output: first those in transfer, then the blocked in the order
// of their coming. The idle inputs form one more such place. Unused entries stay zero.
struct place {
    std::uint16_t size = 0;
    std::uint16_t turn = 0;  // Round robin: the input that goes first.
    std::array<input_state, most_ports> members{};

    void add(input_state input) { members.at(size++) = input; }
    input_state take(std::size_t position) {
        const input_state input = members[position];
        std::rotate(at(position), at(position + 1), at(size));
        members[--size] = {};
        return input;
    }
    input_state* at(std::size_t position) { return members.data() + position; }

    auto operator<=>(const place&) const = default;  // NOLINT(modernize-use-nullptr)
};

using state = std::vector<place>;

struct state_hash {
    std::size_t operator()(const state& places) const {
        static_assert(std::has_unique_object_representations_v<place>);
        return std::hash<std::string_view>()(
            {reinterpret_cast<const char*>(places.data()), places.size() * sizeof(place)});
    }
};

[[noreturn]] void refuse(std::size_t most_states) {
    throw too_large(fmt::format("the whole switch's chain is limited to {} ports and {} states",
                                most_ports, most_states));
}

// At least this many states have every head at one output, so most refusals cost nothing.
double fewest_states(const layout& fabric, const std::vector<std::vector<std::size_t>>& kinds) {
    const bool order_shows = fabric.order == output_order::first_blocked;
    double count = 1;
    for (const auto& kind : kinds) {
        const packet_arrivals& arrivals = fabric.inputs[kind.front()];
        if (arrivals.bursts.size() > most_bursts) return HUGE_VAL;
        if (arrivals.mean_rate() == 0) continue;
        const double each =
            std::ldexp(fabric.buffer.value_or(1), static_cast<int>(arrivals.bursts.size()));
        for (std::size_t member = 1; member <= kind.size(); ++member)
            count *=
                each / (order_shows && member > fabric.planes ? 1 : static_cast<double>(member));
    }
    return count;
}

class explorer {
public:
    explorer(const layout& fabric, switch_states& chain, std::size_t most_states)
        : fabric_(&fabric),
          chain_(&chain),
          most_states_(most_states),
          alike_outputs_(fabric.alike_outputs()) {}

    void run() {
        state empty(fabric_->outputs + 1);
        for (std::size_t kind = 0; kind < chain_->kinds.size(); ++kind)
            for (std::size_t member = 0; member < chain_->kinds[kind].size(); ++member)
                empty.back().add({.kind = static_cast<std::uint8_t>(kind)});
        number(empty);
        for (from_ = 0; from_ < found_.size(); ++from_) expand(*found_[from_]);
        chain_->count = found_.size();
    }

private:
    [[nodiscard]] std::size_t example_of(input_state input) const {
        return chain_->kinds[input.kind].front();
    }

    void expand(const state& now) {
        for (std::size_t where = 0; where < now.size(); ++where) {
            const bool at_output = where < fabric_->outputs;
            for (std::size_t position = 0; position < now[where].size; ++position) {
                const bool blocked = at_output && position >= fabric_->planes;
                chain_->inputs.push_back({now[where].members[position], blocked});
                switch_bursts(now, where, position);
                arrive(now, where, position);
                if (at_output && !blocked) finish(now, where, position);
            }
        }
    }

    void switch_bursts(const state& now, std::size_t where, std::size_t position) {
        const input_state input = now[where].members[position];
        unsigned bit = 1;
        for (const auto& burst : fabric_->inputs[example_of(input)].bursts) {
            state next = now;
            next[where].members[position].phase = static_cast<std::uint8_t>(input.phase ^ bit);
            link(std::move(next), (input.phase & bit) != 0 ? burst.on_to_off : burst.off_to_on);
            bit *= 2;
        }
    }

    void arrive(state next, std::size_t where, std::size_t position) {
        input_state& input = next[where].members[position];
        const double rate = arrival_rate(fabric_->inputs[example_of(input)], input.phase);
        if (rate == 0 || input.packets == fabric_->buffer) return;
        if (++input.packets > 1) {
            link(std::move(next), rate);
        } else {
            const input_state woken = next[where].take(position);
            place_head(next, woken, rate);
        }
    }

    // The output takes one of the blocked heads, and only then does the next head appear.
    void finish(state next, std::size_t output, std::size_t position) {
        input_state input = next[output].take(position);
        --input.packets;
        const double rate = fabric_->transfer_rate(output);
        const std::size_t plane = fabric_->planes - 1;
        if (next[output].size <= plane || fabric_->order == output_order::first_blocked) {
            place_head(next, input, rate);
        } else if (fabric_->order == output_order::random) {
            const auto blocked = static_cast<double>(next[output].size - plane);
            for (std::size_t chosen = plane; chosen < next[output].size; ++chosen) {
                state granted = next;
                std::swap(*granted[output].at(plane), *granted[output].at(chosen));
                place_head(granted, input, rate / blocked);
            }
        } else {
            take_turn(next[output]);
            place_head(next, input, rate);
        }
    }

    void place_head(const state& now, input_state input, double rate) {
        if (input.packets == 0) {
            state next = now;
            next.back().add(input);
            link(std::move(next), rate);
            return;
        }
        for (std::size_t output = 0; output < fabric_->outputs; ++output) {
            const double share = fabric_->routing[example_of(input)][output];
            if (share == 0) continue;
            state next = now;
            next[output].add(input);
            if (next[output].size <= fabric_->planes) pass_turn(next[output], input);
            link(std::move(next), rate * share);
        }
    }

    // Under round robin each input is a kind of its own, so `kind` is its port.
    void take_turn(place& output) const {
        const std::size_t inputs = fabric_->inputs.size();
        input_state* plane = output.at(fabric_->planes - 1);
        const auto distance = [&](input_state input) {
            return (input.kind + inputs - output.turn) % inputs;
        };
        std::swap(*plane, *std::min_element(plane, output.at(output.size), [&](auto a, auto b) {
            return distance(a) < distance(b);
        }));
        pass_turn(output, *plane);
    }

    void pass_turn(place& output, input_state served) const {
        if (fabric_->order != output_order::round_robin) return;
        output.turn = static_cast<std::uint16_t>((served.kind + 1U) % fabric_->inputs.size());
    }

    void link(state next, double rate) {
        const std::uint32_t to = number(std::move(next));
        if (to != from_) chain_->transitions.push_back({from_, to, rate});
    }

    void forget_what_does_not_matter(state& places) const {
        for (std::size_t where = 0; where < places.size(); ++where) {
            place& here = places[where];
            const bool is_idle = where == fabric_->outputs;
            input_state* blocked =
                here.at(is_idle ? here.size : std::min<std::size_t>(here.size, fabric_->planes));
            std::sort(here.at(0), blocked);
            if (fabric_->order != output_order::first_blocked)
                std::sort(blocked, here.at(here.size));
        }
        for (const auto& group : alike_outputs_)
            for (std::size_t next = 1; next < group.size(); ++next)
                for (std::size_t at = next; at > 0 && places[group[at - 1]] < places[group[at]];
                     --at)
                    std::swap(places[group[at - 1]], places[group[at]]);
    }

    std::uint32_t number(state places) {
        forget_what_does_not_matter(places);
        const auto [entry, is_new] =
            numbers_.try_emplace(std::move(places), static_cast<std::uint32_t>(found_.size()));
        if (is_new) found_.push_back(&entry->first);
        if (found_.size() > most_states_) refuse(most_states_);
        return entry->second;
    }

    const layout* fabric_;
    switch_states* chain_;
    std::size_t most_states_;
    std::vector<std::vector<std::size_t>> alike_outputs_;
    std::unordered_map<state, std::uint32_t, state_hash> numbers_;
    std::vector<const state*> found_;
    std::uint32_t from_ = 0;
};

}  // namespace

double arrival_rate(const packet_arrivals& arrivals, unsigned phase) {
    double rate = arrivals.poisson_rate;
    for (const auto& burst : arrivals.bursts) {
        if (phase % 2 == 1) rate += burst.rate;
        phase /= 2;
    }
    return rate;
}

switch_states::switch_states(const layout& fabric, std::size_t most_states) {
    if (fabric.inputs.size() > most_ports || fabric.outputs > most_ports) refuse(most_states);
    kinds = group_alike(fabric.inputs.size(), [&](std::size_t a, std::size_t b) {
        return fabric.order != output_order::round_robin && fabric.inputs[a] == fabric.inputs[b] &&
               fabric.routing[a] == fabric.routing[b];
    });
    if (fewest_states(fabric, kinds) > static_cast<double>(most_states)) refuse(most_states);
    explorer(fabric, *this, most_states).run();
}

}  // namespace crosspoint::analytical::unslotted
