#pragma once

#include <cstdint>
#include <optional>

#include "check/streams/vocabulary.hpp"
#include "check/time_limit.hpp"

/// Steady traffic for measuring a switch. Its sinks are always ready.
namespace crosspoint::check::streams {

struct figure {
    double value = 0;
    double standard_error = 0;
};

struct workload {
    enum class pattern {
        uniform,
        permutation,  ///< As many inputs as can, each to an output of its own.
        incast,       ///< All to output 0.
    };
    pattern destinations = pattern::uniform;
    /// The chance of a new beat at each input in a cycle; empty if every input always has one.
    std::optional<double> load{};
    unsigned packet_length = 1;
    std::uint64_t warm_up_cycles = 0;
    std::uint64_t cycles = 0;
};

/// From 32 batches.
struct workload_result {
    figure throughput;  ///< Beats a cycle, of the whole switch.
    figure delay;       ///< Cycles from a beat's arrival at its source until it comes out.
};

/// From power-up. Empty if a beat comes out wrong or not at all, or the time is up.
std::optional<workload_result> run_workload(const switch_terms& terms, stream_device& device,
                                            const workload& traffic, std::uint64_t seed,
                                            time_limit* clock);

}  // namespace crosspoint::check::streams
