#pragma once

#include "check/prove/contest.hpp"
#include "check/prove/stream_harness.hpp"

/// The properties of streams::stream_bench, as logic. The two must change together.
namespace crosspoint::check::prove {

/// `output-stable`
safety_monitor watch_stability(const stream_harness& pins);

/// `packets-whole`, of beats that are marked `by_input`.
safety_monitor watch_packets(const stream_harness& pins, const designs::switch_terms& terms);

/// What becomes of the one marked beat.
struct beat_watch {
    explicit beat_watch(const stream_harness& pins);

    net owed, comes_out;
    net goes_wrong;  ///< It comes out elsewhere, or twice, or another beat looks like it.
    word seen_at;
};

/// No beat moves, though the switch drains, and it owes the marked beat or refuses an offer.
net stands_still(const stream_harness& pins, const designs::switch_terms& terms);

/// As streams::beat_waits, where a beat waits only at its input.
contest contest_at_the_inputs(const stream_harness& pins, const designs::switch_terms& terms);

}  // namespace crosspoint::check::prove
