#pragma once

#include "check/properties/bench.hpp"
#include "check/time_limit.hpp"

/// All the stimulus of one check: steady sets, long runs of the least even of those, rivals in
/// bursts and between more urgent requests, standing requests amid noise, and random runs with and
/// without resets.
namespace crosspoint::check {

struct counterexample {
    violation what;  ///< As `stimulus` replays it.
    sequence stimulus;
    std::uint64_t steps_before_shrinking = 0;
};

struct coverage {
    std::uint64_t steady_sets = 0;
    bool exhaustive = false;
    bool all_rival_pairs = false;
    std::uint64_t rival_sets = 0;       ///< Steady sets in which shares are defined.
    std::uint64_t long_rival_sets = 0;  ///< Those held until their shares were tested.
    std::uint64_t random_steps = 0;
    std::uint64_t resets = 0;
    std::uint64_t steps = 0;  ///< Of every kind.
};

struct findings {
    std::array<std::optional<counterexample>, property_names.size()> failures;
    coverage covered;
    std::uint64_t longest_wait = 0;
    matching_tally matchings;  ///< Under random requests.
    premise_counts premises{};
    std::string cut_short{};  ///< What was being tried when the time ran out; empty if it did not.
    /// Whether that was only the pursuit of a long wait, after all else had been tried.
    bool only_waits_are_open = false;
};

/// Enough to meet a fault that shows once in 100,000 steps, up to the size at which simulating that
/// many would take more than a second or two.
std::uint64_t default_random_steps(const contract& terms);

/// The other kinds of stimulus get budgets in proportion to `random_steps`.
findings run_campaign(const contract& terms, device& design, property_set properties,
                      std::uint64_t random_steps, std::uint64_t seed, time_limit& limit);

findings replay(const contract& terms, device& design, property_set properties,
                const sequence& stimulus, time_limit* limit = nullptr);

}  // namespace crosspoint::check
