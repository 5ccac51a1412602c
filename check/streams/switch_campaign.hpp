#pragma once

#include <cstdint>
#include <optional>

#include "check/streams/shrinker.hpp"

namespace crosspoint::check::streams {

struct switch_findings {
    by_property<std::optional<counterexample>> failures{};
    tally seen{};
    std::uint64_t runs = 0;  ///< From power-up.
    std::uint64_t steady_sets = 0;
    bool exhaustive = false;  ///< Every way to give each input one output, or none, was held.
    /// A wait was still growing, below its limit, when the cycles for it ran out.
    bool left_a_wait = false;
    bool cut_short = false;  ///< By the time limit.

    [[nodiscard]] bool fails_delivery() const;
    /// How long a trial need wait for the switch to move, going by what it has done so far.
    [[nodiscard]] std::uint64_t patience(const switch_terms& terms) const;
};

/// Falls with the size of the switch, since a larger one takes longer for each cycle.
std::uint64_t default_cycles(const switch_terms& terms);

/// Tries all kinds of episode, for about that many cycles in all, and shrinks each property's
/// first failure.
switch_findings run_switch_campaign(const switch_terms& terms, stream_device& device,
                                    std::uint64_t cycles, std::uint64_t seed,
                                    time_limit* clock = nullptr);

/// That script alone, unshrunk.
switch_findings replay_script(const switch_terms& terms, stream_device& device,
                              const script& stimulus, time_limit* clock = nullptr);

}  // namespace crosspoint::check::streams
