#pragma once

#include <crosspoint/tb/scenario.hpp>

namespace crosspoint::tb {

/// Whether the fabric runs faster than its lines, which puts queues at its outputs.
inline bool has_speedup(const scenario& subject) {
    return subject.has("speedup") && subject.real("speedup") > 1;
}

}  // namespace crosspoint::tb
