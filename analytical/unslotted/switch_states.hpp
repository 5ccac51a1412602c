#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "analytical/unslotted/layout.hpp"

namespace crosspoint::analytical::unslotted {

/// One input in one state of the whole switch.
struct input_state {
    std::uint8_t kind = 0;   ///< Its index in `switch_states::kinds`.
    std::uint8_t phase = 0;  ///< Bit b says whether burst b is on.
    std::uint16_t packets = 0;

    auto operator<=>(const input_state&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct input_record {
    input_state state;
    bool blocked;
};

struct transition {
    std::uint32_t from;
    std::uint32_t to;
    double rate;
};

/// The Markov chain of a whole switch with finite buffers. States that differ only by swapping
/// interchangeable inputs or outputs are one state. They are numbered outward from the empty
/// switch, so that transitions stay near the diagonal.
struct switch_states {
    /// Throws `too_large` beyond `most_states`.
    switch_states(const layout& fabric, std::size_t most_states);

    std::vector<std::vector<std::size_t>> kinds;  ///< Sets of interchangeable inputs.
    std::size_t count = 0;
    std::vector<input_record> inputs;  ///< State by state, all its inputs in no particular order.
    std::vector<transition> transitions;
};

double arrival_rate(const packet_arrivals& arrivals, unsigned phase);

}  // namespace crosspoint::analytical::unslotted
