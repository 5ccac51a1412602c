#pragma once

#include <crosspoint/tb/result.hpp>

#include <optional>
#include <string>
#include <vector>

#include "check/streams/workloads.hpp"
#include "designs/streams/lone_latency.hpp"
#include "tb/scenario/own_switch.hpp"

/// A switch's latency and throughput, beside those of a built-in fabric and of the ideal switch.
namespace crosspoint::check::streams {

struct measurement {
    std::string workload;
    std::string metric;  ///< "throughput" or "delay".
    figure design;
    /// Delays include the switch's own pipeline, as `ideal` does.
    std::optional<figure> reference{};
    bool reference_is_exact = false;  ///< If not, it is simulated.
    double ideal = 0;                 ///< With an unlimited queue at each output.
    /// `unchecked` unless the reference is claimed, and any switch of its kind must match it here.
    tb::verdict outcome = tb::verdict::unchecked;
};

struct switch_performance {
    designs::lone_latency latency;
    tb::fabric_claim::variant reference;  ///< The first that fits, if any does.
    std::vector<measurement> measurements{};
};

struct measuring_plan {
    bool judges = false;       ///< The switch claims to be like the reference.
    std::uint64_t cycles = 0;  ///< About three quarters of these are run.
    std::uint64_t seed = 1;
    time_limit* clock = nullptr;
};

/// Empty if the switch does not deliver its beats, or the time is up.
std::optional<switch_performance> measure_performance(const switch_terms& terms,
                                                      stream_device& device,
                                                      const tb::fabric_claim& reference,
                                                      const measuring_plan& plan);

}  // namespace crosspoint::check::streams
