#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <cstdint>
#include <functional>
#include <vector>

#include "check/streams/stream_bench.hpp"

/// The kinds of stimulus for a switch. Each is one run from power-up.
namespace crosspoint::check::streams {

struct episode {
    /// Sets the next cycle's stimulus, and never runs out. A copy gives the same cycles again.
    std::function<void(const stream_bench&, moment&)> next;
    std::uint64_t cycles = 0;
    /// It keeps to one kind of traffic, and so is worth going on with while a beat waits.
    bool is_steady = false;
};

/// Traffic that changes every few dozen or hundred cycles: its load, its pattern (uniform, incast,
/// permutations), its packets' lengths, the gaps in them, the pins of idle inputs and its sinks.
episode changing_traffic(const switch_terms& terms, traffic::random_stream random,
                         std::uint64_t cycles, bool with_resets);
/// One such kind of traffic, in which some input always has a beat.
episode lasting_traffic(const switch_terms& terms, traffic::random_stream random);

/// Input i keeps sending to `outputs[i]`, unless that is past the last output.
episode steady_senders(const switch_terms& terms, traffic::random_stream random,
                       const std::vector<unsigned>& outputs, bool is_plain);
/// Random senders and stalls that repeat every two to four cycles.
episode rhythm(const switch_terms& terms, traffic::random_stream random);

/// Sinks stall for that long under full load, which fills every buffer.
episode long_stall(const switch_terms& terms, traffic::random_stream random, std::uint64_t cycles);
/// A packet pauses for that long, while other inputs want its output. Without packets, all
/// inputs pause.
episode long_gap(const switch_terms& terms, traffic::random_stream random, std::uint64_t cycles);
/// Two inputs send packets of `max-packet` beats to one output.
episode longest_packets(const switch_terms& terms, traffic::random_stream random);

}  // namespace crosspoint::check::streams
