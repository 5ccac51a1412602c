#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>

#include "check/streams/stream_bench.hpp"

namespace crosspoint::check::streams {

/// What one script showed.
struct trial {
    by_property<std::optional<violation>> failures;
    tally seen;
    /// By property: the script's cycles that had been applied when it failed.
    by_property<std::uint64_t> cycles_used{};
};

/// All promises are watched, and a drain waits for `max-latency`.
bench_settings strict_settings(const switch_terms& terms);

/// Applies the script from power-up, until a beat is wrong or the time is up, and drains.
trial run_script(const switch_terms& terms, stream_device& device, const script& stimulus,
                 bench_settings settings);

/// The same, for a VCD that goes a little past the failure.
void write_waveform(std::ostream& out, const switch_terms& terms, stream_device& device,
                    const script& stimulus, const violation& failure);

}  // namespace crosspoint::check::streams
