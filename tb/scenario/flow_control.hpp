#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <vector>

#include "tb/scenario/key.hpp"

/// The keys of a switch that can say "wait", and of sinks that can.
namespace crosspoint::tb {

/// `flow-control`, `round-trip` and `output-ready`.
std::vector<key> flow_control_keys();
/// Each alone, for a fabric that has only some. `round-trip` then has no condition.
key flow_control_key();
key round_trip_key();
key output_ready_key();

inline bool has_backpressure(const scenario& subject) {
    return subject.is("flow-control", "backpressure");
}

inline unsigned round_trip_of(const scenario& subject) {
    return subject.has("round-trip") ? subject.count("round-trip") : 1;
}

/// The probability that a sink takes a cell.
inline double output_ready_of(const scenario& subject) {
    return subject.has("output-ready") ? subject.real("output-ready") : 1;
}

inline bool has_stalls(const scenario& subject) {
    return output_ready_of(subject) < 1;
}

}  // namespace crosspoint::tb
